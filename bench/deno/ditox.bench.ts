import { register } from "./register.ts";

await register("ditox");
