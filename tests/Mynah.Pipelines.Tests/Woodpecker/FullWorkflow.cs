namespace Mynah.Pipelines.Tests.Woodpecker;

internal static class FullWorkflow
{
    /// <summary>A good workflow that uses nearly every key, one on a line.</summary>
    public const string Text = """
        name: all-${GO}
        variables:
          REGION:
            default: eu
            options: [eu, us]
            required: true
          setup: &setup [make deps]
        matrix:
          GO: [1.24]
        when:
          - event: [push, tag]
            branch:
              include: [main]
              exclude: old/*
            path:
              include: '**/*.c'
              ignore_message: '[all]'
              on_empty: false
            evaluate: CI_REPO != ""
        labels:
          zone: [a, b]
        depends_on:
          - name: other
            optional: true
        runs_on: [success, failure]
        concurrency:
          limit: 1
          group: deploy
        approval:
          required: true
          approvers:
            users: [ada]
            teams: [ops]
          timeout: 1h
        workspace:
          base: /go
          path: src/${CI_REPO}
        skip_clone: false
        cache:
          - key: go-{{ checksum "go.sum" }}
            restore_keys: [go-]
            paths: [vendor, ~/.cache]
            save: always
        artifacts: [dist]
        clone:
          git:
            image: woodpeckerci/plugin-git
            settings:
              depth: 5
              path: sub
              ref: main
        services:
          - name: db
            image: postgres
            ports: [5432]
            ready:
              port: 5432
              timeout: 30s
        steps:
          - name: build
            image: golang:${GO}
            pull: true
            directory: cmd
            entrypoint: [sh]
            commands:
              - <<: *setup
              - make ${CI_COMMIT_SHA:0:8}
            environment:
              TOKEN:
                from_secret: token
            secrets:
              - source: a
                target: b
            timeout: 10m
            retries: 2
            failure: ignore
            detach: false
            privileged: true
            volumes: ['/a:/b']
            temp_volumes: ['t:/t']
            tmpfs: ['/m:size=1m']
            extra_hosts: ['h:1.1.1.1']
            network_mode: none
            backend_options:
              docker:
                user: 1000
          - name: publish
            image: plugins/s3
            depends_on: [build]
            settings:
              tag:
                from_output: VERSION
            when:
              status: [success]
              local: true
              matrix:
                GO: 1.*
        """;
}
