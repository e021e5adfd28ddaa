import { explain } from "../verify/mod.ts";
import { type Application, soleLocator } from "./application.ts";
import type { Arguments } from "./arguments.ts";
import { Glossary, lookupOf } from "./glossary.ts";
import { misuse } from "./misuse.ts";
import type { Outcome } from "./output.ts";
import { quote } from "./words.ts";

export async function whyCommand(app: Application, args: Arguments): Promise<Outcome> {
  const locator = soleLocator(app, "locus why");
  const glossary = await Glossary.of(locator, { justInTime: args.justInTime }, app.module);
  const explanations = glossary.contracts(args.contract!).map((contract) => {
    const qualifiers = args.qualifiers.map((text) => glossary.qualifier(text, contract));
    if (new Set(qualifiers.map(({ type }) => type)).size < qualifiers.length) {
      misuse("A qualifier was given twice", "ask for each type of qualifier once");
    }
    return explain(locator, lookupOf(contract, args.name, qualifiers));
  });
  const texts = explanations.map(String);
  if (texts.length > 1) {
    texts.unshift(
      `${texts.length} different contracts are named ${quote(args.contract!)}. ` +
        "If they are meant to be one, define it once and import it.",
    );
  }
  return {
    code: explanations.some(({ problems }) => problems.length > 0) ? 1 : 0,
    data: { explanations },
    stdout: texts.join("\n\n"),
  };
}
