import type { Command } from 'commander';

/** What a script can rely on in a command and those under it. */
export function describeCommand(command: Command): any {
  return {
    names: [command.name(), ...command.aliases()],
    arguments: command.registeredArguments.map((argument) => ({
      name: argument.name(),
      isRequired: argument.required,
      isList: argument.variadic,
      choices: argument.argChoices,
      default: argument.defaultValue,
    })),
    options: command.options.map((option) => ({
      names: [option.long, option.short].filter(Boolean),
      value: option.required ? 'required' : option.optional ? 'optional' : 'none',
      isRequired: option.mandatory,
      isList: option.variadic,
      choices: option.argChoices,
      default: option.defaultValue,
    })),
    commands: command.commands.map(describeCommand),
  };
}

const named = (list: any[], name: string) => list.find(({ names }) => names.includes(name));

/** Each change between two descriptions that could break a script. Additions are none. */
export function cliBreaks(before: any, after: any, at = before.names[0]): string[] {
  const underEachName = (key: string, compare: (old: any, now: any, at: string) => string[]): string[] =>
    before[key].flatMap((old: any) =>
      old.names.flatMap((name: string) => {
        const now = named(after[key], name);
        return now ? compare(old, now, `${at} ${name}`) : `${at} ${name} is gone`;
      }),
    );
  const added = [
    ...after.arguments.slice(before.arguments.length),
    ...after.options.filter(({ names }: any) => !names.some((name: string) => named(before.options, name))),
  ];
  return [
    ...before.arguments.flatMap((old: any, place: number) => {
      const now = after.arguments[place];
      return now ? inInput(old, now, `${at} <${old.name}>`) : `${at} <${old.name}> is gone`;
    }),
    ...underEachName('options', inInput),
    ...added
      .filter(({ isRequired }) => isRequired)
      .map(({ name, names }) => `${at} now requires ${name ?? names[0]}`),
    ...underEachName('commands', cliBreaks),
  ];
}

function inInput(before: any, after: any, at: string) {
  const faults = {
    'is now required': after.isRequired && !before.isRequired,
    'takes its value in another way': before.value !== after.value,
    // An option that starts to take several would swallow the arguments after it.
    'takes another number of values': before.isList !== after.isList && (before.isList || 'value' in before),
    'has fewer choices':
      after.choices && !before.choices?.every((one: string) => after.choices.includes(one)),
    'has another default':
      before.default !== undefined && JSON.stringify(before.default) !== JSON.stringify(after.default),
  };
  return Object.entries(faults).flatMap(([fault, isSo]) => (isSo ? `${at} ${fault}` : []));
}
