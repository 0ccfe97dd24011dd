# What needs no container engine. .ci/run has all the tests, and needs root on a Debian machine.
when:
  - event: [push, pull_request, tag, manual]

cache:
  - key: packages-{{ checksum "Directory.Packages.props" "web/package-lock.json" }}
    restore_keys: [packages-]
    paths: [~/.nuget/packages, ~/.npm]

steps:
  - name: web
    image: node:22
    depends_on: []
    directory: web
    commands:
      - npm ci
      - npm run lint
      - npm run check
      - npm test

  - name: build
    image: &sdk mcr.microsoft.com/dotnet/sdk:10.0
    depends_on: []
    commands:
      - dotnet build -p:BuildWeb=false
      - dotnet format whitespace --folder --verify-no-changes --exclude artifacts dist web
      - dotnet format style --verify-no-changes --no-restore

  - name: test
    image: *sdk
    depends_on: [build]
    commands:
      - dotnet artifacts/bin/Mynah.Jsonnet.Tests/debug/Mynah.Jsonnet.Tests.dll
      - dotnet artifacts/bin/Mynah.Pipelines.Tests/debug/Mynah.Pipelines.Tests.dll
