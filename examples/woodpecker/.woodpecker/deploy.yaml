depends_on: [test]

# Try it with: mynah run examples/woodpecker --event deployment --deploy-target staging
when:
  - event: deployment

# On a terminal Mynah asks; elsewhere pass --approve.
approval: {required: true}

steps:
  - name: upload
    image: busybox
    environment:
      PAGES: {from_output: PAGES}
    commands:
      - test -s site/index.html
      - echo "uploading $PAGES pages to $CI_PIPELINE_DEPLOY_TARGET"
