export { FirstAdmin } from './first-admin.js';
export * from './roles.js';
export * from './session-schemas.js';
export { Sessions } from './sessions.js';
export * from './token-schemas.js';
export { type Caller, Tokens } from './tokens.js';
export { TokensModule } from './tokens.module.js';
export { hashSecret, newSecret } from './secret.js';
