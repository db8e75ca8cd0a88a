let isJson = false;

export function useJson(): void {
  isJson = true;
}

/** Text from feeds and commands must not drive the terminal. Line breaks and tabs stay. */
export function harmless(text: string): string {
  return text.replace(/\r\n?/g, '\n').replace(/[^\P{Cc}\n\t]|[\u202A-\u202E\u2066-\u2069]/gu, '\uFFFD');
}

type Text = string | (string | null)[];

function write(stream: NodeJS.WriteStream, text: Text): void {
  const lines = [text].flat().filter((line) => line !== null);
  stream.write(`${harmless(lines.join('\n'))}\n`);
}

/** A command's one result: `value` under --json, and otherwise `text`, whose null lines are left out. */
export function print(value: unknown, text: Text): void {
  if (isJson) process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
  else write(process.stdout, text);
}

/** A result that is a file, whose line ends must stay as they are. */
export function printFile(value: unknown, content: string): void {
  if (isJson || process.stdout.isTTY) print(value, content);
  else process.stdout.write(content);
}

/** Running commentary, which leaves standard output to the result under --json. */
export function say(text: Text): void {
  write(isJson ? process.stderr : process.stdout, text);
}

export function warn(message: string): void {
  write(process.stderr, `patchtide: ${message}`);
}

export function printError(message: string, details: Record<string, unknown>): void {
  warn(message);
  if (isJson) print({ error: message, ...details }, []);
}
