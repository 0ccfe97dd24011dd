import type { components } from "./schema";

export type Schemas = components["schemas"];
export type RunState = Schemas["RunState"];
export type Repository = Schemas["RepositoryInfo"];
export type Group = Schemas["GroupInfo"];
export type Pipeline = Schemas["PipelineInfo"];
export type Workflow = Schemas["WorkflowInfo"];
export type Step = Schemas["StepInfo"];
export type User = Schemas["UserInfo"];
