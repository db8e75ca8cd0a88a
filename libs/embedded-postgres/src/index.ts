export {
  type EmbeddedPostgres,
  hasEmbeddedPostgres,
  openEmbeddedPostgres,
  requireEmbeddedPostgres,
} from './server.js';
