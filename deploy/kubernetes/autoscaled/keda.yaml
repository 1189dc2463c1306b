apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: worker
spec:
  scaleTargetRef: { name: worker }
  minReplicaCount: 0
  maxReplicaCount: 50
  pollingInterval: 5
  cooldownPeriod: 300
  triggers:
    - type: redis
      authenticationRef: { name: redis }
      metadata:
        address: redis.snellgrid.svc:6379
        # The ids of every engine version's waiting and running jobs, which coordinators copy here every 2 s.
        listName: snellgrid:v1:backlog
        # A busy study queues two jobs or more for each thread, so keep this below twice a worker's threads.
        listLength: '3'
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: redis
spec:
  secretTargetRef:
    - { parameter: password, name: snellgrid, key: redis-password }
