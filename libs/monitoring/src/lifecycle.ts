/** What this process is for, and how far it has come. */
export class Lifecycle {
  phase: 'starting' | 'running' | 'stopping' = 'starting';

  constructor(readonly roles: readonly string[]) {}
}
