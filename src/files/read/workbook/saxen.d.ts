/** What we use of saxen, which comes with no types. A handler that throws stops the parse. */
declare module 'saxen' {
  export class Parser {
    on(event: 'openTag', handler: (name: string, attributes: () => Record<string, string>) => void): void;
    on(event: 'closeTag' | 'text' | 'cdata', handler: (text: string) => void): void;
    write(xml: string): void;
    end(): void;
  }
}
