export { recompute, type Recomputed, recomputedSchema } from './recompute.js';
export { ReviewModule } from './review.module.js';
export { Stories } from './stories.js';
export { type Story, storySchema } from './story-schemas.js';
export {
  type Timeline,
  type TimelineQuery,
  timelineQuerySchema,
  Timelines,
  timelineSchema,
} from './timeline.js';
