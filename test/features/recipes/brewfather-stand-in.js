// Brewfather's API v2 on loopback, written from https://docs.brewfather.app/api: Basic authentication, scopes, lists in
// the order of _id with start_after, at most 50 to a page, and only a few fields unless `complete` is asked for.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';

const { _type, ...PALE_ALE } = JSON.parse(readFileSync(new URL('brewfather.json', import.meta.url), 'utf8'));
export const KEY = 'the-secret-key';

export const recipe = (_id, name, more) => ({ ...PALE_ALE, _type, _id, name, ...more });
export const batch = (_id, batchNo, recipe, more) => ({
  _id,
  name: 'Batch',
  batchNo,
  status: 'Planning',
  recipe,
  ...more,
});

/** Change `recipes`, `batches` and `scopes` at will. `fault(response, url)` answers in its place by returning anything truthy. */
export async function startBrewfather(t, contents) {
  const service = { recipes: [], batches: [], scopes: ['recipes', 'batches'], calls: [], fault: null, ...contents };
  const server = createServer(async (request, response) => {
    const url = new URL(request.url, 'http://127.0.0.1');
    const query = Object.fromEntries(url.searchParams);
    service.calls.push(`${request.method} ${url.pathname}`);
    if (await service.fault?.(response, url)) return;
    const [, list] = /^\/v2\/(recipes|batches)$/.exec(url.pathname) ?? [];
    if (request.headers.authorization !== `Basic ${btoa(`me:${KEY}`)}`) return response.writeHead(401).end();
    if (!list || request.method !== 'GET') return response.writeHead(404).end();
    if (!service.scopes.includes(list)) return response.writeHead(403).end();
    const page = service[list]
      .filter(({ _id, status }) => _id > (query.start_after ?? '') && status === (query.status ?? status))
      .sort((a, b) => (a._id < b._id ? -1 : 1))
      .slice(0, Math.min(query.limit ?? 10, 50))
      .map((item) => (/^true$/i.test(query.complete) ? item : { _id: item._id, name: item.name }));
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(page));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  service.close = () => server.close().closeAllConnections();
  t.teardown(service.close);
  service.account = { userId: 'me', apiKey: KEY, url: `http://127.0.0.1:${server.address().port}` };
  return service;
}
