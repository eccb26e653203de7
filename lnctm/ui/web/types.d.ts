/** What Streamlit hands a component each time its data changes. */
interface Mount<Data> {
  data: Data & { part: string };
  parentElement: HTMLElement;
  setStateValue(name: string, value: unknown): void;
}

/** What events.heard() gives. */
interface Heard {
  session: string;
  heard: [string, number];
  page: string;
}

/** What Chart.spec() gives, with the start of a file's name. */
interface ChartSpec {
  title: string;
  name: string;
  height: number;
  data: any[];
  layout: Record<string, any>;
  alone: Record<string, any>;
  frames: any[] | null;
}

/** A piece of work under My work. */
interface Entry {
  id: string;
  page: string;
  kind: string;
  title: string;
  typed: string;
  valid: string;
  origin: string;
  saved?: number;
  /** Its title is not in its document until it has been opened. */
  copy?: boolean;
}

interface Window {
  Plotly: any;
  lnctmParts?: Record<string, any>;
}
