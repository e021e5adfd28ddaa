import { register } from "./register.ts";

await register("hand-written");
