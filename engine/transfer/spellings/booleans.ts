// Yes and no as people and their spreadsheets write them.

const YES =
  "true t yes y on 1 1.0 x ✓ ✔ ☑ ja wahr waar oui vrai sí si sì sim vero verdadero verdadeiro tak prawda так да істина истина";
const NO = "false f no n off 0 0.0 ✗ ☐ nein nee falsch onwaar non faux não nao falso nie fałsz ні нет хибність ложь";

const WORDS = new Map([
  ...YES.split(" ").map((word) => [word, true] as const),
  ...NO.split(" ").map((word) => [word, false] as const),
]);

export const readBoolean = (text: string): boolean | undefined => WORDS.get(text.normalize("NFKC").toLowerCase());
