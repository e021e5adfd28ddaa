/** What `locus verify` checks. It creates no service, so the file is never opened. */
import { bindersFor } from "./wiring.ts";

export const binders = bindersFor("notes.txt");
