// The verdict: a few questions and their answers, which open the page and which the command prints.

export interface Answer {
  readonly question: string;
  /** A line for each paragraph. */
  readonly text: string;
}

export type Sentence = string | false | null | undefined;

/** As a sentence, it ends a paragraph. */
export const BREAK = '\n';

/** A question without any sentence is left out. */
export function answersOf(sentencesByQuestion: Readonly<Record<string, readonly Sentence[]>>): Answer[] {
  return Object.entries(sentencesByQuestion).flatMap(([question, sentences]) => {
    const joined = sentences.filter(Boolean).join(' ');
    const text = joined.replace(/( ?\n ?)+/g, BREAK).trim();
    return text === '' ? [] : { question, text };
  });
}
