when:
  - event: [tag, manual]

depends_on: [check]
artifacts: ['dist/*.tar.gz', 'dist/*.nupkg', dist/SHA256SUMS]

steps:
  - name: web
    image: node:22
    directory: web
    commands:
      - npm ci
      - npm run build

  - name: release
    image: mcr.microsoft.com/dotnet/sdk:10.0-noble-aot
    environment:
      # It embeds what the step before has built.
      BuildWeb: "false"
    commands:
      - scripts/release
