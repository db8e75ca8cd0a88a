import { estimateModel, type EstimateSettings } from '#libs/strategy';
import type { ArrivalSample } from './arrivals.js';
import type { Estimates } from './report-schemas.js';
import type { Terms } from './terms.js';

export function estimateSettings({ policy, weights, severity }: Terms): EstimateSettings {
  // In the group's own weights, so that the default is in its currency.
  const typicalWeight = (weights.medium + weights.high) / 2 || Math.max(...Object.values(weights));
  return { fixed: policy, defaultMeanSeverity: typicalWeight * severity.assetWeight };
}

export function estimate(sample: ArrivalSample, terms: Terms): Estimates {
  return {
    ...estimateModel(sample, estimateSettings(terms)),
    sampleSize: sample.size,
    sampleDays: sample.days,
    sampleEndsAt: sample.endsAt,
  };
}
