// Puts text into HTML and Markdown so that it stays text. It knows nothing of VS Code.

/** The page with a line above all else in it. */
export function withNotice(html: string, notice: string): string {
  const style = "position:sticky;top:0;z-index:1;padding:.5em 1em;background:#e3b341;color:#000";
  const text = notice.replace(/[<>&]/g, (character) => `&#${character.charCodeAt(0)};`);
  return html.replace(/<body[^>]*>/, (tag) => `${tag}<p role="alert" style="${style}">${text}</p>`);
}

/** Its fence is longer than any in the text. */
export function codeBlock(text: string): string {
  const fence = "`".repeat(Math.max(2, ...(text.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return `${fence}text\n${text}\n${fence}`;
}

/** For a notification, which makes a link of [text](command:…). */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "] (");
}
