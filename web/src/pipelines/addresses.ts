export const pipelineAddress = (repoId: number, number: number) => `/repos/${repoId}/pipeline/${number}`;

export const pipelineRoute = (repoId: number, number: number) => `/api/repos/${repoId}/pipelines/${number}` as const;

export type PipelineRoute = ReturnType<typeof pipelineRoute>;
