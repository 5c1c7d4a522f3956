import { Agent } from 'node:http';
import { getProxyForUrl } from 'proxy-from-env';
import { wrongUsage } from '../shared/options.js';

/**
 * Keeps connections alive, and goes through the proxy that the environment names. `signal` ends the sockets that are still
 * waiting for a proxy's answer, which the agent does not know of.
 */
export async function agentFor(url: URL, signal: AbortSignal): Promise<Agent> {
  const secure = url.protocol === 'https:';
  const named = getProxyForUrl(url.href);
  if (!named) return new (secure ? (await import('node:https')).Agent : Agent)({ keepAlive: true });
  const proxy = URL.canParse(named) ? new URL(named) : undefined;
  if (!proxy || !/^https?:$/.test(proxy.protocol)) {
    const variable = secure ? 'HTTPS_PROXY' : 'HTTP_PROXY';
    wrongUsage(`${variable} or ALL_PROXY must be an http:// or https:// address`);
  }
  // The library gives `host:3128` the scheme of the request. To curl, and so to its users, it is plain HTTP.
  if (!Object.entries(process.env).some(([name, value]) => /_proxy$/i.test(name) && value === named))
    proxy.protocol = 'http:';
  const options = { keepAlive: true, signal };
  return secure
    ? new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, options)
    : new (await import('http-proxy-agent')).HttpProxyAgent(proxy, options);
}
