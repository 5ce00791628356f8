#!/bin/bash
# Runs the recipe of docs/studies/cluster.md on a one-node SLURM, with jobs that end before the run does.
# Needs root, dask-jobqueue, and Debian's slurmctld, slurmd, slurm-client, munge and iproute2.
set -euo pipefail

# Its own network has only loopback, and its own processes end with it.
if [ $$ != 1 ]; then
    exec unshare --net --uts --pid --mount-proc --kill-child bash "$0"
fi
ip link set lo up
ip address add 127.0.0.2/8 dev lo # With 127.0.0.1 alone, the C library resolves no name for SLURM.
hostname localhost
folder=$(mktemp -d)
chmod 755 "$folder"
cd "$folder"

mungekey --create --keyfile munge.key
munged --force --key-file munge.key --socket "$folder/munge" --pid-file "$folder/munge.pid" \
    --log-file "$folder/munge.log" --seed-file "$folder/munge.seed"
export SLURM_CONF=$folder/slurm.conf
cat > slurm.conf <<CONF
ClusterName=trial
SlurmctldHost=localhost
AuthInfo=socket=$folder/munge
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$folder/jobs.txt
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SlurmdParameters=config_overrides
NodeName=localhost CPUs=2 RealMemory=8000
PartitionName=all Nodes=localhost Default=YES
CONF
echo CgroupPlugin=cgroup/v1 > cgroup.conf
slurmctld
slurmd

cat > recipe.py <<'RECIPE'
import time

from dask_jobqueue import SLURMCluster

cluster = SLURMCluster(
    cores=1,
    processes=1,
    memory="2GB",
    walltime="00:01:00",
    worker_extra_args=["--lifetime", "40s", "--lifetime-stagger", "4s"],
    interface="lo",
)
cluster.adapt(minimum_jobs=1, maximum_jobs=2)
print(cluster.scheduler_address, flush=True)
time.sleep(900)
RECIPE
cat > slow.py <<'METHOD'
import time


def fit(X, y):
    time.sleep(2)
    return X[0], 0.0
METHOD
echo "{data: [{collection: bm-small, datasets: 80}], methods: [ols, 'slow:fit']}" > trial.yaml
export PYTHONPATH=$folder${PYTHONPATH:+:$PYTHONPATH}
read -r address < <(python recipe.py 2> recipe.log)
timeout 600 hpfit run trial.yaml --scheduler "$address"
echo "Jobs that ended during the run (the logs are in $folder):"
grep -o 'JobState=[A-Z_]*' jobs.txt | sort | uniq -c
