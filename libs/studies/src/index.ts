export {
  type AdviceQuery,
  adviceQuerySchema,
  type BacktestQuery,
  backtestQuerySchema,
  type Trial,
  trialSchema,
} from './request.js';
export { Studies, StudiesModule } from './studies.js';
