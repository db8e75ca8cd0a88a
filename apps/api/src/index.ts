export { ApiModule } from './api.module.js';
export { createApi } from './create-api.js';
export { openApiDocument } from './openapi.js';
export { createHealthServer } from './health-server.js';
export { Requests } from './requests.js';
