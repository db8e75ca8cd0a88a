import { Command } from 'commander';
import { packageVersion } from '#libs/config';
import { addAdvisoryCommands } from './commands/advisory.js';
import { addAuditCommands } from './commands/audit.js';
import { addFileStudyCommands, addGroupStudyCommands } from './commands/backtest.js';
import { addBackupCommands } from './commands/backup.js';
import { addComplianceCommand } from './commands/compliance.js';
import { addConsoleCommand } from './commands/console.js';
import { addCostCommands } from './commands/costs.js';
import { addCycleCommands } from './commands/cycle.js';
import { addDemoCommand } from './commands/demo.js';
import { addDoctorCommand } from './commands/doctor.js';
import { addFeedCommands } from './commands/feed.js';
import { addGroupCalendarCommands } from './commands/group-calendar.js';
import { addGroupOperationCommands } from './commands/group-operations.js';
import { addGroupSettingsCommands } from './commands/group-settings.js';
import { addImportCommand } from './commands/import.js';
import { addInspectCommand } from './commands/inspect.js';
import { addInventoryCommands } from './commands/inventory.js';
import { addNotificationCommands } from './commands/notification.js';
import { addPolicyCommand } from './commands/policy.js';
import { addServeCommand } from './commands/serve.js';
import { addStatusCommand } from './commands/status.js';
import { addTokenCommands } from './commands/token.js';
import { useJson } from './terminal/output.js';

export const program = new Command('patchtide')
  .description('Decides when to patch from what each choice costs, does it, and can prove why.')
  .version(packageVersion())
  .option('--json', 'print one JSON value')
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError('Add --help to see the options.')
  .on('option:json', useJson);

program.commandsGroup('Without a server:');
addServeCommand(program);
addDemoCommand(program);
addPolicyCommand(program);
addInspectCommand(program);
addFileStudyCommands(program);
addCostCommands(program);

program.commandsGroup("On the service's host, with its environment:");
addDoctorCommand(program);
addBackupCommands(program);

program.commandsGroup('With a running server (the local one, or PATCHTIDE_URL and PATCHTIDE_TOKEN):');
addConsoleCommand(program);
addStatusCommand(program);
addImportCommand(program);
addFeedCommands(program);
const group = program.command('group').alias('groups').description('create, tune and operate groups');
addGroupSettingsCommands(group);
addGroupOperationCommands(group);
addGroupCalendarCommands(group);
addGroupStudyCommands(group);
addInventoryCommands(program);
addCycleCommands(program);
addAdvisoryCommands(program);
addComplianceCommand(program);
addNotificationCommands(program);
addAuditCommands(program);
addTokenCommands(program);
