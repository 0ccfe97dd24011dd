depends_on: [build]

# One workflow for each value, side by side.
matrix:
  PAGE: [welcome, about]

services:
  - name: web
    image: busybox
    commands:
      - httpd -f -p 8080
    # The steps start once this port accepts connections.
    ready: {port: 8080}

steps:
  - name: fetch
    image: busybox
    retries: 1
    timeout: 1m
    commands:
      - wget -q -O - http://web:8080/site/index.html | grep "<li>${PAGE}</li>"
