/** A reporter for `node --test` that prints only failures and what the tests themselves print. */
import { inspect } from "node:util";

export default async function* report(events) {
  const titles = [];
  for await (const { type, data } of events) {
    if (type === "test:start") titles.splice(data.nesting, Infinity, data.name);
    if (type === "test:stdout" || type === "test:stderr") yield data.message;
    if (type === "test:diagnostic" && /^(Error|Warning)/.test(data.message)) {
      yield `${data.message}\n`;
    }
    if (type === "test:fail" && data.details.error.failureType !== "subtestsFailed") {
      const title = [...titles.slice(0, data.nesting), data.name].join(" > ");
      const { error } = data.details;
      const detail = inspect(error.cause ?? error).replaceAll(/\n\s+at .*\bnode:.*\)$/gm, "");
      yield `\n(fail) ${title}\n${detail}\n`;
    }
  }
}
