# "bash" is both an image and a shell, so this runs with or without a container engine.
steps:
  - name: build
    image: bash
    commands:
      - mkdir out
      - sed "s/WHO/$CI_REPO_NAME/" greeting.txt > out/greeting
      - echo "WORDS=$(wc -w < out/greeting)" >> "$CI_OUTPUT"

  - name: spelling
    image: bash
    depends_on: [build]
    commands:
      - grep -q '^Hello' out/greeting

  - name: length
    image: bash
    depends_on: [build]
    environment:
      WORDS: {from_output: WORDS}
    commands:
      - test "$WORDS" -lt 10

  - name: greet
    image: bash
    depends_on: [spelling, length]
    commands:
      - cat out/greeting

  - name: announce
    image: bash
    depends_on: [greet]
    commands:
      - echo "Released $CI_COMMIT_TAG"
    when:
      - event: tag
