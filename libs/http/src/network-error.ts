import { HttpError, passingError, permanentError, shown, shownCode } from './http-error.js';

const UNREACHED_CAUSES: Record<string, string> = {
  ENOTFOUND: 'the host name was not found',
  EAI_AGAIN: 'the DNS server did not answer',
  ECONNREFUSED: 'the connection was refused',
  UND_ERR_CONNECT_TIMEOUT: 'connecting took too long',
};

const PASSING_CAUSES: Record<string, string> = {
  ECONNRESET: 'the connection closed before the answer was complete',
  UND_ERR_SOCKET: 'the connection closed before the answer was complete',
  UND_ERR_RES_CONTENT_LENGTH_MISMATCH: 'the connection closed before the answer was complete',
  UND_ERR_HEADERS_TIMEOUT: 'no answer came in time',
  UND_ERR_BODY_TIMEOUT: 'the server stopped sending',
};

const UNTRUSTED =
  'the TLS certificate is not signed by a trusted authority. For a private CA, set the CA file';
const PERMANENT_CAUSES: Record<string, string> = {
  DEPTH_ZERO_SELF_SIGNED_CERT: UNTRUSTED,
  SELF_SIGNED_CERT_IN_CHAIN: UNTRUSTED,
  UNABLE_TO_GET_ISSUER_CERT: UNTRUSTED,
  UNABLE_TO_GET_ISSUER_CERT_LOCALLY: UNTRUSTED,
  UNABLE_TO_VERIFY_LEAF_SIGNATURE: UNTRUSTED,
  CERT_SIGNATURE_FAILURE: UNTRUSTED,
  CERT_HAS_EXPIRED: "the TLS certificate has expired, or this machine's clock is wrong",
  CERT_NOT_YET_VALID: "the TLS certificate is not valid yet, or this machine's clock is wrong",
  ERR_TLS_CERT_ALTNAME_INVALID: 'the TLS certificate is for another host name',
  UND_ERR_PRX_TLS: "the proxy's TLS certificate is for another host name",
  ERR_SSL_WRONG_VERSION_NUMBER: 'the server does not speak TLS on that port. Check the scheme and the port',
  UND_ERR_INVALID_ARG: 'a request header is not valid. Check API keys for line breaks',
};

export function isPassingStatus(status: number): boolean {
  return status === 408 || status === 429 || status >= 500;
}

/** Puts a failure of DNS, TCP, TLS, the proxy or the HTTP framing into plain words. */
export function networkError(
  error: unknown,
  url: URL,
  proxy?: URL,
  action = `fetch ${shown(url)}`,
): HttpError {
  if (error instanceof HttpError) return error;
  const prefix = `Could not ${action}${proxy ? ` through the proxy ${proxy.host}` : ''}`;

  const proxyStatus = proxyStatusOf(error);
  if (proxyStatus !== undefined) {
    const fix = proxyStatus === 407 ? ' Check the user name and password in the proxy URL.' : '';
    // `status` stays unset, so that the proxy's 404 or 403 is not taken for the vendor's.
    return new HttpError(`${prefix}: the proxy answered ${proxyStatus}.${fix}`, {
      permanent: !isPassingStatus(proxyStatus),
    });
  }

  const code = shownCode(error);
  const permanentCause = PERMANENT_CAUSES[code];
  if (permanentCause) return permanentError(`${prefix}: ${permanentCause}.`);
  const unreachedCause = UNREACHED_CAUSES[code];
  if (unreachedCause)
    return new HttpError(`${prefix}: ${unreachedCause}.`, { permanent: false, isUnreached: true });
  const cause = PASSING_CAUSES[code] ?? `the connection broke or the answer was not valid HTTP (${code})`;
  return passingError(`${prefix}: ${cause}.`);
}

/** undici gives the status of a proxy's refusal only in its message. */
function proxyStatusOf(error: unknown): number | undefined {
  const match = /Proxy (?:response|Authentication Required) \((\d{3})\)/.exec(String(error));
  return match ? Number(match[1]) : undefined;
}
