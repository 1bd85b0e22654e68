export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}
