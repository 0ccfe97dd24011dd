depends_on: [check]

variables:
  - &image busybox

# Take them out with: mynah run examples/crow --artifacts DIR
artifacts: ['dist/**']

steps:
  - name: pack
    image: *image
    commands:
      - mkdir dist
      - tar -czf dist/pages.tar.gz pages.txt
      - echo "DIGEST=$(sha256sum pages.txt | cut -c 1-12)" >> "$CI_OUTPUT"

  - name: describe
    image: *image
    environment:
      DIGEST: {from_output: DIGEST}
    commands:
      - echo "packed the pages with the digest $DIGEST"
