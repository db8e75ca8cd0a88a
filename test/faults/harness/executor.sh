#!/bin/sh
# Stands for a patch run, and keeps its own record in the folder $1. The kernel's lock shows whether another
# run of the group is still alive. One cycle in four is slow, so that faults find runs under way.
input=$(cat)
[ -n "$input" ] || exit 1
note() { printf '{"event":"%s","run":%s,"input":%s}\n' "$1" $$ "$2" >> "$records/runs"; }
records=$1
exec 9> "$records/lock-$PATCHTIDE_GROUP"
# Nobody reads the output of a run whose worker is dead.
trap '' PIPE
if flock -n 9; then note started "$input"; else note overlapped "$input"; fi
echo halfway
if [ -e "$records/long-$PATCHTIDE_GROUP" ]; then
  rm "$records/long-$PATCHTIDE_GROUP"
  echo long
  sleep 45
elif [ $((PATCHTIDE_CYCLE_ID % 4)) = 0 ]; then
  sleep 2
fi
note finished null
echo patched
