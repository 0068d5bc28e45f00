// The handlers that stand in for PHP methods until they are ported, so that a converted project loads.
import type { StubKind } from "./scope.ts";

const refusal = (php: string): string => `throw new Error(${JSON.stringify(`${php} is not ported from PHP yet`)});`;

const BODIES: Readonly<Record<StubKind, (php: string) => readonly [about: string, rest: string]>> = {
  refuses: (php) => ["Whatever calls it fails", `(): never {\n  ${refusal(php)}\n}`],
  passes: () => ["It changes nothing", "(): void {}"],
  cell: () => [
    "The cell shows the plain value",
    "(_ctx: unknown, { value }: { value: unknown }) {\n  return value;\n}",
  ],
  field: (php) => [
    "The field shows as text and cannot be saved",
    `(_ctx: unknown, { step }: { step: string }) {\n  if (step === "value") ${refusal(php)}\n}`,
  ],
};

/** Words that PHP allows as a method's name and JavaScript does not as a function's. */
const RESERVED =
  /^(arguments|await|break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|eval|export|extends|false|finally|for|function|if|implements|import|in|instanceof|interface|let|new|null|package|private|protected|public|return|static|super|switch|this|throw|true|try|typeof|var|void|while|with|yield)$/;

/** `isTaken` says that the file has something else of that name. */
export function stubFor(
  id: string,
  kind: StubKind,
  { isTyped, isTaken }: { isTyped: boolean; isTaken: boolean },
): string {
  const [php, name = ""] = [id.replace(".", "::"), id.split(".")[1]];
  const [about, typed] = BODIES[kind](php);
  const rest = isTyped ? typed : typed.replace(/: (unknown|never|void|\{ \w+: \w+ \})(?=[,) ])/g, "");
  const code =
    isTaken || RESERVED.test(name)
      ? `function ${name}FromPhp${rest}\nexport { ${name}FromPhp as ${name} };`
      : `export function ${name}${rest}`;
  return `// TODO: port ${php}. ${about} until then.\n${code}\n`;
}
