# The key changes with the file, so the slow part runs again only when its input does.
cache:
  - key: 'index-{{ sha256sum "pages.txt" }}'
    paths: [index]

# The workflows that depend on this one find these files in their workspace.
artifacts: ['site/**']

steps:
  - name: index
    image: busybox
    commands:
      - |
        if [ -f index/sorted ]; then
          echo "the index came from the cache"
        else
          mkdir index
          sort pages.txt > index/sorted
        fi

  - name: site
    image: busybox
    commands:
      - mkdir site
      - sed 's|.*|<li>&</li>|' index/sorted > site/index.html
      - echo "PAGES=$(wc -l < index/sorted)" >> "$CI_OUTPUT"
