export {
  type RestoreRequest,
  restoreRequestSchema,
  Tuning,
  TuningModule,
  tuningSchema,
  type TuningView,
} from './tuning.js';
