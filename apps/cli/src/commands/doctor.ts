import type { Command } from 'commander';
import { packageVersion } from '#libs/config';
import { print } from '../terminal/output.js';
import { table } from '../terminal/table.js';

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description("check this host's settings, database, queue and service; exits 1 if a check fails")
    .action(async () => {
      const { diagnose } = await import('../doctor/diagnose.js');
      const findings = await diagnose(process.env);
      const ok = findings.every(({ status }) => status !== 'failed');
      print({ ok, version: packageVersion(), node: process.versions.node, findings }, [
        `patchtide ${packageVersion()} on Node ${process.versions.node}`,
        table(findings, {
          STATUS: ({ status }) => status,
          CHECK: ({ check }) => check,
          FINDING: ({ message }) => message,
        }),
      ]);
      if (!ok) process.exitCode = 1;
    });
}
