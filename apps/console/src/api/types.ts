import type { components, operations } from '../generated/api';

type Schemas = components['schemas'];
type Json<Holder> = Holder extends { content: { 'application/json': infer Value } } ? Value : never;

export type Answer<Id extends keyof operations> = Json<
  operations[Id]['responses'][keyof operations[Id]['responses']]
>;
export type Body<Id extends keyof operations> = Json<operations[Id]['requestBody']>;

export type AuditEntry = Schemas['AuditEntry'];
export type Cycle = Schemas['Cycle'];
export type Feed = Schemas['Feed'];
export type Group = Schemas['Group'];
export type GroupStatus = Schemas['GroupStatus'];
export type Patch = Schemas['Patch'];
export type Session = Schemas['Session'];
export type Thresholds = Schemas['Thresholds'];

export type Band = Patch['band'];
export type Costs = Group['costs'];
export type CycleDetail = Answer<'getCycle'>;
export type GroupChange = Body<'updateGroup'>;
export type Permission = Session['permissions'][number];
export type PolicyKind = Group['policy']['kind'];
