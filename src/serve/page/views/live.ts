import type { FeedStart } from '../../../feed/types.js';
import type { Health } from '../api.js';
import { address, type Child, h, show } from '../dom.js';
import { failure } from '../failure.js';
import { subscribe } from '../feed.js';
import { questionForm, valuesOf } from '../form.js';
import { card, heading } from '../parts.js';
import { type Field, fieldsOf, itemsOf } from '../query.js';
import { LiveList } from './live-list.js';

const TYPING_MS = 300;
/** The filters of `changes` that a subscription has too. */
const FILTERS = ['keyword', 'kind', 'zone'];
const REPLAY: Field = {
  name: 'replay',
  type: 'flag',
  label: 'Start with the latest day',
  help: 'and then what follows',
};

/** Ends the subscription. The view is built anew after a sign-in. */
let stop = (): void => {};

export function live(given: URLSearchParams, { broker }: Health): Child {
  const declared = [...fieldsOf('changes').filter(({ name }) => FILTERS.includes(name)), ...(broker ? [] : [REPLAY])];
  const { form } = questionForm('changes', given, { action: 'Follow', first: [...FILTERS, 'replay'], declared });
  const state = h('span', { class: 'badge', role: 'status' });
  const trouble = h('div');
  const list = new LiveList();
  let following: string | undefined;
  /** Where the feed was when the view opened. A new filter, a reload and a return all show everything since. */
  const opened = (): FeedStart | null => history.state;

  const follow = (): void => {
    const values = valuesOf(form);
    const url = address(location.pathname, values);
    if (url === following && state.dataset.kind !== 'stopped') return;
    following = url;
    history.replaceState(opened(), '', url);
    stop();
    list.clear();
    show(trouble);
    const [kind, zone, replay] = [values.get('kind') || '*', values.get('zone') || '#', values.has('replay')];
    const payload = zone === '.' ? kind : `${kind}.${zone.replace(/^\.|\.$/g, '')}`;
    const keyword = itemsOf('keyword', values.get('keyword') ?? '');
    stop = subscribe({ payload, keyword }, replay ? { since: 'latest' } : (opened() ?? {}), {
      onMessage(message) {
        if (message.type === 'load' && !broker) show(trouble);
        list.add(message);
      },
      onSubscribed(after) {
        if (!replay && !opened()) history.replaceState({ after }, '');
      },
      onState(word) {
        state.dataset.kind = word;
        show(state, word);
      },
      onError(error) {
        if (error.code === 'cursor') {
          history.replaceState(null, '');
          list.clear();
          error.message = 'the database has been replaced or pruned, so the feed starts again from now';
        }
        // Of what is sent, only the zone can be malformed. The server would speak of the topic that holds it.
        if (error.code === 'usage' && values.get('zone'))
          error.message = '"zone" needs the name of a zone, such as com';
        show(trouble, failure(error));
      },
    });
  };
  let typing: number | undefined;
  form.oninput = () => {
    clearTimeout(typing);
    typing = setTimeout(follow, TYPING_MS);
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    follow();
  };
  follow();
  return [heading('Live feed', state), form, card(null, list.tools, trouble, list.body)];
}
