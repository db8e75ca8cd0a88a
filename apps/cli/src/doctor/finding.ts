import { messageOf } from '#libs/errors';

export interface Finding {
  check: string;
  /** `failed` keeps patchtide from its work. `warning` is a risk. */
  status: 'ok' | 'warning' | 'failed';
  message: string;
}

/** What one check has to say. */
export class Notes {
  readonly findings: Finding[] = [];

  constructor(private readonly check: string) {}

  warn(message: string): void {
    this.findings.push({ check: this.check, status: 'warning', message });
  }

  fail(message: string): void {
    this.findings.push({ check: this.check, status: 'failed', message });
  }
}

/** `look` returns what to say if all is well. A check that throws has failed, and the others still run. */
export async function examine(
  check: string,
  look: (notes: Notes) => string | Promise<string>,
): Promise<Finding[]> {
  const notes = new Notes(check);
  try {
    const message = await look(notes);
    return notes.findings.length > 0 ? notes.findings : [{ check, status: 'ok', message }];
  } catch (error) {
    notes.fail(messageOf(error));
    return notes.findings;
  }
}
