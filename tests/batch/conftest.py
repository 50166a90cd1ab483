import dask
import pytest
from distributed import Client, LocalCluster


@pytest.fixture(scope="session")
def local_cluster():
    def start(**options):
        return LocalCluster(
            host="127.0.0.1",
            protocol="tcp",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=50,
            **options,
        )

    return start


@pytest.fixture(scope="session")
def connection(local_cluster):
    # However busy the machine is, a worker that restarts is neither dropped nor given up on.
    settings = {
        "distributed.scheduler.allowed-failures": 1,
        "distributed.scheduler.no-workers-timeout": "1h",
        "distributed.deploy.lost-worker-timeout": "1h",
    }
    with (
        dask.config.set(settings),
        local_cluster(n_workers=2, threads_per_worker=1) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def client(connection):
    connection.wait_for_workers(2)  # an earlier test may have killed them
    return connection


@pytest.fixture(params=["loop", "joblib", "dask"])
def workers(request):
    if request.param == "dask":
        return {"client": request.getfixturevalue("client")}
    return {"n_jobs": 2} if request.param == "joblib" else {}
