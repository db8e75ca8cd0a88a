const NUMBERED = ['patch_group', 'host', 'cycle', 'patch_record'];
const TABLES = [
  ...NUMBERED,
  'group_feed',
  'group_version',
  'pending_cache',
  'installed',
  'cycle_step',
  'cycle_host',
  'cycle_advisory',
  'covered_name',
];

/**
 * Copies each group, named `NAME-0`, until there are `copies` of it. Resolves to how far apart the ids of one
 * row's copies lie, by table.
 */
export async function copyGroups(database, copies) {
  const strides = {};
  for (const table of NUMBERED)
    strides[table] = (await database.query(`SELECT max(id) FROM ${table}`)).rows[0].max;
  const shifted = (column, table) => `${column} + copy * ${strides[table]}`;
  const references = {
    group_id: shifted('group_id', 'patch_group'),
    cycle_id: shifted('cycle_id', 'cycle'),
    host_ids: `ARRAY(SELECT ${shifted('id', 'host')} FROM unnest(host_ids) id)`,
  };

  // Checking the foreign key of every row would double the time.
  await database.query('SET session_replication_role = replica');
  for (const table of TABLES) {
    const { fields } = await database.query(`TABLE ${table} LIMIT 0`);
    const values = fields.map(({ name }) => {
      if (name === 'id') return shifted('id', table);
      if (name === 'name' && table === 'patch_group') return 'left(name, -1) || copy';
      return references[name] ?? `"${name}"`;
    });
    await database.query(`
      INSERT INTO ${table} SELECT ${values.join()} FROM generate_series(1, ${copies - 1}) copy, ${table} ORDER BY copy`);
  }
  await database.query('RESET session_replication_role');
  for (const table of NUMBERED)
    await database.query(`SELECT setval('${table}_id_seq', max(id)) FROM ${table}`);
  return strides;
}
