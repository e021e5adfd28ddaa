/** Why the command could not check anything. It ends with exit code 2. */
export class Misuse extends Error {
  constructor(problem: string, readonly fix: string) {
    super(problem);
  }
}

export function misuse(problem: string, fix: string): never {
  throw new Misuse(problem, fix);
}
