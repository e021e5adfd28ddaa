#!/usr/bin/env node
// By name, so that the command gets the same copy of the library as the application.
import { main } from "@locus/di/cli";
import process from "node:process";

main(process.argv.slice(2)).then((code) => process.exit(code));
