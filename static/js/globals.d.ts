// The parts of the libraries' globals that Putlog's scripts use.

declare const htmx: {
  config: { history: boolean };
  ajax(
    method: string,
    url: string,
    options: { source: Element; target: Element; swap: string },
  ): Promise<void>;
};

declare const Trix: { config: { lang: Record<string, string> } };

interface TrixElement extends HTMLElement {
  editor: {
    insertHTML(html: string): void;
    getSelectedRange(): number[];
    setSelectedRange(range: number[]): void;
  };
  toolbarElement: HTMLElement;
}

declare const ace: {
  config: {
    set(name: string, value: unknown): void;
    setMessages(messages: Record<string, string>, options: object): void;
  };
  edit(
    element: Element,
    options: object,
  ): {
    on(name: string, handle: () => void): void;
    getValue(): string;
    insert(text: string): void;
    focus(): void;
  };
};
