// Builds elements. A string only ever becomes a text node or an attribute's value, never markup.

export type Child = Node | string | null | undefined | false | Child[];
type Attributes = Record<string, string | number | boolean | undefined>;
type Values = Record<string, string | null | undefined>;
type Tags = HTMLElementTagNameMap;

export function h<Tag extends keyof Tags>(tag: Tag, attributes: Attributes = {}, ...children: Child[]): Tags[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

export function show(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...nodesOf(children));
}

/** A relative URL. Empty values are left out. */
export function address(path: string, values: Values | URLSearchParams = {}): string {
  const pairs = values instanceof URLSearchParams ? [...values] : Object.entries(values);
  const query = new URLSearchParams(pairs.filter((pair): pair is [string, string] => Boolean(pair[1]))).toString();
  return query ? `${path}?${query}` : path;
}

function fill<Built extends Element>(element: Built, attributes: Attributes, children: Child[]): Built {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) element.setAttribute(name, value === true ? '' : String(value));
  }
  element.append(...nodesOf(children));
  return element;
}

function nodesOf(children: Child[]): (Node | string)[] {
  return children.flatMap((child) => (Array.isArray(child) ? nodesOf(child) : child ? [child] : []));
}
