#!/bin/sh
# Stands for a patch run, and keeps its own record in the folder $1. The kernel's lock shows whether another
# run of the group is still alive. One cycle in four is slow, so that faults find runs under way.
input=$(cat)
[ -n "$input" ] || exit 1
records=$1
# A long input takes several writes, so it has a file of its own, and each line of the record stays whole.
run=$(mktemp "$records/input-XXXXXXXX")
printf '%s' "$input" > "$run"
note() { echo "$1 ${run##*/}" >> "$records/runs"; }
exec 9> "$records/lock-$PATCHTIDE_GROUP"
# Nobody reads the output of a run whose worker is dead.
trap '' PIPE
if flock -n 9; then note started; else note overlapped; fi
echo halfway
if [ -e "$records/long-$PATCHTIDE_GROUP" ]; then
  rm "$records/long-$PATCHTIDE_GROUP"
  echo long
  sleep 45
elif [ $((PATCHTIDE_CYCLE_ID % 4)) = 0 ]; then
  sleep 2
fi
note finished
echo patched
