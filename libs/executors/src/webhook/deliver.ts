import { setTimeout as sleep } from 'node:timers/promises';
import type { WebhookSettings } from '#libs/config';
import { messageOf } from '#libs/errors';
import type { HttpError } from '#libs/http';
import { sendWebhook } from '#libs/webhooks';
import type { RunResult } from '../contract.js';
import { cutOff, print, type Run } from '../run.js';

const RETRY_WAITS_MS = [1000, 5000, 25_000];
const TRY_LATER_STATUSES = [408, 429, 503];
const GATEWAY_STATUSES = [502, 504];

/** Succeeds once the receiver has answered 2xx. */
export async function deliver(run: Run<WebhookSettings>, url: string): Promise<RunResult> {
  const { settings, input, callback, network, signal } = run;
  const { secret, headers } = settings;
  const body = JSON.stringify({ ...input, callback: { url: callback.url, token: callback.token } });

  let mayBeWorking = false;
  for (let attempt = 0; ; attempt++) {
    try {
      await sendWebhook({ url, secret, id: input.idempotencyKey, body, headers, network, signal });
      return { ending: 'succeeded', outcome: 'The receiver accepted the webhook.', exitCode: null };
    } catch (error) {
      if (signal.aborted) return cutOff(run, 'The webhook');
      const {
        permanent = true,
        status = 0,
        retryAfterMs = 0,
        isUnreached = false,
      } = error as Partial<HttpError>;
      const cause = messageOf(error);
      print(run, `Attempt ${attempt + 1}: ${cause}`);

      const isUnanswered = status === 0 ? !permanent && !isUnreached : GATEWAY_STATUSES.includes(status);
      mayBeWorking ||= isUnanswered;
      // A receiver that works before it answers would patch again, unless it surely has not begun.
      const isSafe = settings.completion === 'callback' || isUnreached || TRY_LATER_STATUSES.includes(status);
      const waitMs = RETRY_WAITS_MS[attempt];

      const outcome = `The webhook was not accepted. ${cause}`;
      const failure: RunResult = { ending: 'failed', outcome, exitCode: null, isHalfDone: mayBeWorking };
      if (permanent || !isSafe || waitMs === undefined) return failure;
      if (!(await pause(Math.max(waitMs, retryAfterMs), signal))) {
        return run.stop.aborted ? cutOff(run, 'The webhook') : failure;
      }
    }
  }
}

/** False when the signal cuts it short. */
function pause(ms: number, signal: AbortSignal): Promise<boolean> {
  return sleep(Math.min(ms, 2 ** 31 - 1), true, { signal }).catch(() => false);
}
