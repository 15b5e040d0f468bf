// Where no wrapper can know what the bare server would mean. docs/servers.md states each of these.
// A limit is matched against "host | application | row | coding | fault".

export const LIMITS = {
  "Hono drops the body before the wrapper can see that it is short":
    /Hono in withCompression \| a small resource of unstated length \| \w+ \| HEAD's (etag|accept-ranges)/,
  "Hono rebuilds the answer to HEAD, which hides that it came from fetch":
    /^@hono\/node-server \| Hono in withCompression \| proxied gzip \| \w+ \| HEAD's /,
  "with no body to measure, Deno's only true length is that of the plain one":
    /^Deno \| Hono with the middleware \| proxied \| \w+ \| HEAD's (etag|length|accept-ranges)/,
  "reading the headers of a slice makes Bun send it as a whole":
    /^Bun \| .* \| Bun.file.slice without Range \| \w+ \| (the status|content-range)/,
  "workerd's own gzip and Brotli would hold a stream back, so it goes out plain":
    /^workerd's node:http \| .* \| (.*(stream|waiting|halfway).*|events|flushHeaders) \| (gzip|br) \| (the coding is null|HEAD's (etag|accept-ranges))/,
};
