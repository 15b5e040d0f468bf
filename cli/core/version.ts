/** That of `deno.json`, which a remote module cannot open. A test keeps the two equal. */
export const VERSION = "0.3.0";
