#!/bin/sh
awk "BEGIN { print \"y\", {{x}} / $1 }"
