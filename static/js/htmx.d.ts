/** The part of htmx's global that Putlog's scripts use. */
declare const htmx: {
  config: { history: boolean };
  ajax(
    method: string,
    url: string,
    options: { source: Element; target: Element; swap: string },
  ): Promise<void>;
};
