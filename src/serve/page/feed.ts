// One subscription, kept up across lost connections.

import type { FeedMessage, FeedStart } from '../../feed/types.js';
import { backoff } from '../../shared/backoff.js';
import { ApiError, openSocket, readHealth } from './api.js';

const HEARTBEAT_MS = 15_000;

export type FeedState = 'connecting' | 'connected' | 'reconnecting' | 'stopped';

export interface FeedEvents {
  onMessage(message: FeedMessage): void;
  /** With the cursor that it has reached, if the server has cursors. */
  onSubscribed(cursor: string | undefined): void;
  onState(state: FeedState): void;
  onError(error: ApiError): void;
}

/** Returns the function that ends it. */
export function subscribe(
  wanted: { payload: string; keyword: string[] },
  from: FeedStart,
  events: FeedEvents,
): () => void {
  let start = from;
  let replays = false;
  let failures = 0;
  let isSubscribed = false;
  let hasHeard = true;
  let socket: WebSocket;
  /** Of the next heartbeat, or the next try to connect. */
  let timer: number | undefined;

  const send = (): void =>
    socket.send(JSON.stringify({ command: 'SUBSCRIBE', ...wanted, ...(replays && !isSubscribed && start) }));
  const end = (): void => {
    clearTimeout(timer);
    socket.onmessage = socket.onclose = null;
    socket.close();
  };
  const reconnect = (): void => {
    end();
    events.onState('reconnecting');
    // A browser hides why a socket was refused. If it was the token, this finds out, and the page asks for one.
    readHealth().catch(() => {});
    timer = setTimeout(connect, backoff(++failures));
  };
  // A page cannot ping. Subscribing again changes nothing, and is answered.
  const heartbeat = (): void => {
    if (hasHeard) {
      hasHeard = false;
      if (isSubscribed) send();
      timer = setTimeout(heartbeat, HEARTBEAT_MS);
    } else reconnect();
  };
  const onError = ({ code, message, broker }: { code: string; message: string; broker?: string }): void => {
    events.onError(new ApiError(code, message));
    if (code === 'cursor') {
      [start, isSubscribed] = [{}, false];
      send();
    } else if (code === 'gap') events.onState(broker === 'disconnected' ? 'reconnecting' : 'connected');
    else if (code === 'internal') reconnect();
    else {
      end();
      events.onState('stopped');
    }
  };
  const connect = (): void => {
    [socket, isSubscribed, hasHeard] = [openSocket(), false, true];
    timer = setTimeout(heartbeat, HEARTBEAT_MS);
    socket.onclose = reconnect;
    socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      hasHeard = true;
      if (message.cursor) start = { after: message.cursor };
      if (message.type === 'hello') {
        replays = message.replay;
        send();
      } else if (message.type === 'subscribed') {
        if (isSubscribed) return;
        events.onSubscribed(message.cursor);
        events.onState('connected');
        if (failures > 0 && !replays)
          events.onError(new ApiError('gap', 'the connection was lost, so there may be a gap'));
        [isSubscribed, failures] = [true, 0];
      } else if (message.type === 'error') onError(message);
      else if (message.type !== 'unsubscribed') events.onMessage(message);
    };
  };
  events.onState('connecting');
  connect();
  return end;
}
