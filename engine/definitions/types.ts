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
      link?: string;
      icon?: string;
      view?: "top" | "row";
      when?: Filter1;
      fields?: string | string[];
      form?: FieldDefinition[];
      mode?: "page" | "dialog" | "new" | "default";
      title?: string;
      button?: string;
      confirmDialog?: boolean;
      dialogTitle?: string;
      dialogMessage?: string;
      redirectUrl?: string;
      prefill?: boolean;
      fileName?: string;
      labels?: boolean;
      delimiter?: string;
      decimal?: "point" | "comma";
      dates?: "dmy" | "mdy" | "ymd";
      isFirstRowHeader?: boolean;
      primaryKey?: string | string[];
      relation?: string;
      relationType?: "parent" | "child";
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
  crypt?: {
    privateKey: string;
    publicKey?: string;
  };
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
  readReplicas?: string | string[];
  server?: {
    basePath?: string;
    trustProxy?: string | string[] | number | boolean;
    metricsToken?: string;
  };
  signIn?: {
    sessionHours?: number;
    password?: boolean;
    oidc?: {
      issuer: string;
      clientId: string;
      clientSecret?: string;
      redirectUri: string;
      scope?: string;
      loginClaim?: string;
      role?: string;
      caption?: string;
    };
  };
  audit?: {
    keepDays?: number;
  };
  limits?: {
    bodyMegabytes?: number;
    uploadMegabytes?: number;
    imageMegapixels?: number;
    workbookMegabytes?: number;
    urlLength?: number;
    pageSize?: number;
    filterDepth?: number;
    filterConditions?: number;
    filterValues?: number;
    definitionMegabytes?: number;
    definitionValues?: number;
    statementSeconds?: number;
    handlerSeconds?: number;
    connections?: number;
    signInAttempts?: number;
    requestsPerMinute?: number;
  };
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
  fieldTypes?: FieldDefinition[];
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
export interface FieldDefinition {
  name: string;
  column?: string;
  type?: string;
  caption?: string;
  hint?: string;
  required?: boolean;
  readonly?: boolean;
  default?: string | number | boolean;
  hide?: boolean;
  sorting?: boolean;
  filter?: "text" | "exact" | "select" | "multiple" | "range" | "checkbox" | "datetime";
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
  disclaimer?: string;
  section?: string;
  onlyList?: boolean;
  allowEmpty?: boolean;
  isnull?: boolean;
  isCustom?: boolean;
  store?: string;
  expression?: string;
  where?:
    | string
    | {
        [k: string]: unknown;
      };
  crypt?: boolean;
  regexp?: string;
  valueFilter?:
    | "email"
    | "FILTER_VALIDATE_EMAIL"
    | "url"
    | "FILTER_VALIDATE_URL"
    | "ip"
    | "FILTER_VALIDATE_IP"
    | "int"
    | "FILTER_VALIDATE_INT"
    | "float"
    | "FILTER_VALIDATE_FLOAT"
    | "domain"
    | "FILTER_VALIDATE_DOMAIN";
  mask?: string;
  onValidateValue?: string;
  format?: string;
  decimals?: number;
  value?: string;
  trim?: number | string;
  trimMode?: "popup";
  url?: string;
  clicable?: true | false | "info";
  cellViewHandler?: string;
  width?: string;
  containerCss?: string;
  autocomplete?: boolean | string;
  autocompleteLimit?: number;
  autocompleteMinLength?: number;
  ajaxParent?: string;
  ajaxParentColumn?: string;
  ajaxChild?: string | string[];
  ajaxFormFields?: string | string[];
  valuesWhere?:
    | string
    | {
        [k: string]: unknown;
      };
  valuesHandler?: string;
  alias?: string;
  joinType?: "LEFT" | "INNER" | "left" | "inner";
  foreignOrderBy?: string;
  valuesOrderBy?: string;
  foreignLimit?: number;
  unique?: boolean;
  showSearchInput?: boolean;
  linkTable?: string;
  linkField?: string;
  linkForeignField?: string;
  multiple?: boolean;
  condition?:
    | string
    | {
        [k: string]: unknown;
      };
  separator?: string;
  query?: string;
  handler?: string;
  locale?: string;
  sensitive?: boolean;
  isbool?: boolean;
  html5?: boolean;
  time?: boolean;
  uploadDirPath?: string;
  fileName?: string;
  thumb?: string;
  resize?: string;
  httpPath?: string;
  link?: string;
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
  search?: Filter2;
  externalValues?: Values;
  filters?: Filter3;
  rowRules?: RowRuleDefinition[];
  grouped?: ActionDefinition[];
  groupBy?: string | string[];
  routers?: RouterDefinition[];
  relations?: RelationDefinition[];
  sections?: FormSectionDefinition[];
  sectionsMode?: "groups" | "tabs" | "wizard";
  aggregations?: AggregationDefinition[];
  highlights?: HighlightDefinition[];
  audit?: boolean;
  module?: string;
  listeners?: ListenersJson1;
}
export interface Filter1 {
  [k: string]: unknown;
}
export interface Filter2 {
  [k: string]: unknown;
}
export interface Values {
  [k: string]: string | number | boolean | null;
}
export interface Filter3 {
  [k: string]: unknown;
}
export interface RowRuleDefinition {
  userType: string | string[];
  all?: boolean;
  search?: Filter4;
  externalValues?: Values1;
  filters?: Filter5;
}
export interface Filter4 {
  [k: string]: unknown;
}
export interface Values1 {
  [k: string]: string | number | boolean | null;
}
export interface Filter5 {
  [k: string]: unknown;
}
export interface RouterDefinition {
  joinStore: string;
  joinStoreName?: string;
  type?: "left" | "inner" | "callback";
  on?: string;
  handler?: string;
  cascade?: boolean;
}
export interface RelationDefinition {
  type: "parent" | "child";
  foreignTable: string;
  field?: string;
  foreignField?: string;
  caption?: string;
  treeCaption?: string;
  cascade?: boolean;
}
export interface FormSectionDefinition {
  name: string;
  caption?: string;
}
export interface AggregationDefinition {
  field: string;
  type?: "sum" | "avg" | "min" | "max" | "count" | "custom";
}
export interface HighlightDefinition {
  cssClass: string;
  fields: Filter6;
}
export interface Filter6 {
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
