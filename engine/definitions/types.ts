// The shapes of definition files. Generated from schema/ by `npm run generate`; do not edit.
export type UserType = string | string[];
export type RoutesJson = RouteDefinition[];
export type ListenersJson = ListenerDefinition[];
export type MenuJson = MenuItemDefinition[];
export type DashboardsJson = DashboardDefinition[];
export type SettingDefinition =
  | string
  | number
  | boolean
  | {
      default: string | number | boolean;
      caption?: string;
    };
export type ActionDefinition =
  | string
  | {
      type: string;
      caption?: string;
      permission?: string;
      handler?: string;
    };
export type ListenersJson1 = ListenerDefinition[];
export type MigrationJson = MigrationStepDefinition[];

export interface Documents {
  project?: ProjectDefinition;
  plugin?: PluginDefinition;
  migration?: MigrationJson;
  theme?: ThemeDefinition;
}
export interface ProjectDefinition {
  name?: string;
  database?: string;
  roles?: {
    [k: string]: string;
  };
  plugins?: {
    [k: string]: PluginSourceDefinition;
  };
  systemPlugin?: string;
  theme?: string;
  logo?: string;
  accent?: string;
  language?: string;
  mcp?: {
    anonymous?: boolean;
    instructions?: string;
    allowedHosts?: string[];
    allowedOrigins?: string[];
    oauth?: {
      issuer: string;
      audience: string;
      jwksUri?: string;
      loginClaim?: string;
      writeScope?: string;
    };
  };
  rpc?: {
    allowedOrigins?: string[];
    maxBatch?: number;
  };
}
export interface PluginSourceDefinition {
  enabled?: boolean;
  package?: string;
}
export interface PluginDefinition {
  version?: string;
  description?: string;
  url?: string;
  source?: string;
  dependencies?: string | string[];
  areas?: AreasJson;
  sections?: SectionsJson;
  routes?: RoutesJson;
  types?: TypesJson;
  methods?: MethodsJson;
  resources?: ResourcesJson;
  prompts?: {
    [k: string]: PromptDefinition;
  };
  listeners?: ListenersJson;
  hooks?: HooksJson;
  menu?: MenuJson;
  dashboards?: DashboardsJson;
  settings?: SettingsJson;
  stores?: {
    [k: string]: StoreDefinition;
  };
}
export interface AreasJson {
  [k: string]: AreaDefinition;
}
export interface AreaDefinition {
  host?: string | string[];
  prefix?: string;
  theme?: string;
}
export interface SectionsJson {
  [k: string]: SectionDefinition;
}
export interface SectionDefinition {
  caption?: string;
  grants?: {
    [k: string]: "none" | "read" | "write" | "exec" | 0 | 2 | 4 | 6;
  };
}
export interface RouteDefinition {
  path?: string;
  pattern?: string;
  method?: string;
  store?: string;
  template?: string;
  redirect?: string;
  area?: string | string[];
  httpMethods?: string | string[];
  section?: string;
  userType?: UserType;
  access?: "public" | "user";
}
export interface TypesJson {
  [k: string]:
    | {
        [k: string]: unknown;
      }
    | string;
}
export interface MethodsJson {
  [k: string]: MethodDefinition;
}
export interface MethodDefinition {
  description?: string;
  params?: {
    [k: string]:
      | {
          [k: string]: unknown;
        }
      | string;
  };
  result?:
    | {
        [k: string]: unknown;
      }
    | string;
  section?: string;
  userType?: UserType;
  access?: "public" | "user";
  handler?: string;
  sql?: string;
  store?: string;
  template?: string;
  readOnly?: boolean;
  prepare?: string | string[];
  listener?: string | string[];
  interceptor?: string | string[];
  rpc?: boolean | string;
  mcp?:
    | boolean
    | {
        title?: string;
        destructive?: boolean;
        idempotent?: boolean;
        openWorld?: boolean;
        maxItems?: number;
        clientCapabilities?: string[];
      };
  mcpMethod?: string;
  annotations?: {
    [k: string]: unknown;
  };
}
export interface ResourcesJson {
  [k: string]: ResourceDefinition;
}
export interface ResourceDefinition {
  uri: string;
  title?: string;
  description?: string;
  mimeType?: string;
  text?: string;
  file?: string;
  method?: string;
  list?: string;
  complete?: {
    [k: string]: string | string[];
  };
  section?: string;
  userType?: UserType;
  access?: "public" | "user";
}
export interface PromptDefinition {
  title?: string;
  description?: string;
  arguments?: {
    [k: string]: PromptArgumentDefinition;
  };
  text?: string;
  messages?: PromptMessageDefinition[];
  method?: string;
  section?: string;
  userType?: UserType;
  access?: "public" | "user";
}
export interface PromptArgumentDefinition {
  description?: string;
  optional?: boolean;
  default?: string;
  complete?: string | string[];
}
export interface PromptMessageDefinition {
  role?: "user" | "assistant";
  text?: string;
  resource?: string;
}
export interface ListenerDefinition {
  event: string;
  handler: string;
  area?: string | string[];
}
export interface HooksJson {
  [k: string]: string | string[];
}
export interface MenuItemDefinition {
  caption?: string;
  icon?: string;
  store?: string;
  url?: string;
  items?: MenuItemDefinition[];
  area?: string | string[];
  section?: string;
}
export interface DashboardDefinition {
  path: string;
  caption: string;
  section?: string;
  userType?: UserType;
  access?: "public" | "user";
  widgets: WidgetDefinition[];
}
export interface WidgetDefinition {
  type: "number" | "bar" | "line" | "list";
  store: string;
  caption?: string;
  width?: number;
  filter?: Filter;
  dateField?: string;
  days?: number;
  measure?: {
    [k: string]: string;
  };
  groupBy?: string;
  interval?: "day" | "month" | "year";
  limit?: number;
  fields?: string | string[];
  sort?: string;
}
export interface Filter {
  [k: string]: unknown;
}
export interface SettingsJson {
  [k: string]: SettingDefinition;
}
export interface StoreDefinition {
  name?: string;
  table?: string;
  source?: string;
  caption?: string;
  description?: string;
  primaryKey?: string | string[];
  permission?: string;
  userType?: UserType;
  access?: "public" | "user";
  defaultOrderField?: string;
  defaultOrderDirection?: "ASC" | "DESC" | "asc" | "desc";
  rowsForPage?: number;
  emptyMessage?: string;
  fields?: FieldDefinition[];
  actions?: ActionDefinition[];
  search?: Filter1;
  externalValues?: Values;
  filters?: Filter2;
  rowRules?: RowRuleDefinition[];
  listeners?: ListenersJson1;
}
export interface FieldDefinition {
  name: string;
  column?: string;
  type?:
    | "text"
    | "textarea"
    | "number"
    | "price"
    | "datetime"
    | "checkbox"
    | "select"
    | "foreignKey"
    | "binary"
    | "password";
  caption?: string;
  hint?: string;
  required?: boolean;
  readonly?: boolean;
  default?: string | number | boolean;
  hide?: boolean;
  sorting?: boolean;
  filter?: "text" | "exact" | "select" | "range";
  permission?: string;
  maxChars?: number;
  currency?: string;
  options?:
    | string[]
    | {
        [k: string]: string;
      };
  foreignStore?: string;
  foreignTable?: string;
  foreignKeyField?: string;
  foreignValueField?: string | string[];
}
export interface Filter1 {
  [k: string]: unknown;
}
export interface Values {
  [k: string]: string | number | boolean | null;
}
export interface Filter2 {
  [k: string]: unknown;
}
export interface RowRuleDefinition {
  userType: string | string[];
  all?: boolean;
  search?: Filter3;
  externalValues?: Values1;
  filters?: Filter4;
}
export interface Filter3 {
  [k: string]: unknown;
}
export interface Values1 {
  [k: string]: string | number | boolean | null;
}
export interface Filter4 {
  [k: string]: unknown;
}
export interface MigrationStepDefinition {
  createTable?: {
    name: string;
    columns: {
      [k: string]: ColumnDefinition;
    };
    primaryKey?: string | string[];
  };
  renameTable?: {
    from: string;
    to: string;
  };
  dropTable?: string;
  addColumns?: {
    table: string;
    columns: {
      [k: string]: ColumnDefinition;
    };
  };
  renameColumn?: {
    table: string;
    from: string;
    to: string;
  };
  dropColumn?: {
    table: string;
    name: string;
  };
  createIndex?: {
    name: string;
    table: string;
    columns: string | string[];
    unique?: boolean;
  };
  dropIndex?: {
    name: string;
    table: string;
  };
  insert?: {
    table: string;
    rows: Values2[];
  };
}
export interface ColumnDefinition {
  type:
    | "id"
    | "integer"
    | "bigint"
    | "decimal"
    | "float"
    | "boolean"
    | "string"
    | "text"
    | "date"
    | "time"
    | "datetime"
    | "binary";
  length?: number;
  precision?: number;
  scale?: number;
  required?: boolean;
  unique?: boolean;
  default?: string | number | boolean;
  references?: string;
  onDelete?: "cascade" | "setNull";
}
export interface Values2 {
  [k: string]: string | number | boolean | null;
}
export interface ThemeDefinition {
  extends?: string;
}
