use std::time::Duration;

use serde_json::json;

use super::{LONG, OpenError, Statement, Store, claim, let_the_clock_tick, new_job, open, submit, success};
use crate::dispatch::Outcome;
use crate::jobs::{Expected, Filter, Idempotency, Lane, NewJob, Packed, Status};
use crate::study::Kind;

pub async fn a_job_keeps_its_request_and_result(url: &str) {
    let store = open(url).await;
    let request = json!({"load_mw": [0.1, 1e-300], "name": "Itaipú"});
    let name = Some("'; DROP TABLE jobs; -- {now} \0".to_owned());
    let job = store.submit(NewJob { name, ..new_job(Kind::Simulate, &request) }, 1).await.unwrap().unwrap();
    assert_eq!(store.depth().await.unwrap(), [(Lane::Study, Status::Queued, 1)]);
    let claim = claim(&store, Lane::Study, LONG).await;
    assert_eq!((claim.kind, claim.request.value().unwrap()), (Kind::Simulate, request.clone()));
    assert!(store.renew(claim.lease, LONG, 0.25).await.unwrap());
    assert_eq!(store.job(job.id).await.unwrap().unwrap().progress, 0.25);
    assert!(store.finish(claim.lease, &success("answer")).await.unwrap());
    store.check_ready().await.unwrap();
    store.close().await;

    let store = open(url).await;
    let (ended, result) = store.job_and_result(job.id).await.unwrap().unwrap();
    assert_eq!(result.unwrap().value().unwrap(), "answer");
    assert_eq!(store.request(job.id).await.unwrap().unwrap().value().unwrap(), request);
    assert_eq!((ended.status, ended.outcome, ended.progress), (Status::Succeeded, Some(Outcome::Optimal), 1.0));
    assert_eq!((job.unserved_mwh, ended.unserved_mwh), (None, Some(1.5)));
    assert_eq!(ended.name.unwrap(), "'; DROP TABLE jobs; -- {now} \u{FFFD}");
    assert!([Some(job.created_at), ended.started_at, ended.finished_at].is_sorted());
    assert!((jiff::Timestamp::now().as_millisecond() - job.created_at.0.as_millisecond()).abs() < 600_000);
}

pub async fn pages_hold_every_job_once(url: &str) {
    let store = open(url).await;
    let mut ids = Vec::new();
    for kind in [Kind::Dispatch, Kind::Compare, Kind::Dispatch, Kind::Dispatch, Kind::Compare] {
        ids.push(submit(&store, kind).await.id);
    }
    store.cancel(ids[2]).await.unwrap();
    let page = async |status, kind, older_than, limit| {
        let jobs = store.list(&Filter { status, kind, older_than, ..Filter::default() }, limit).await.unwrap();
        jobs.iter().map(|job| ids.iter().position(|&id| id == job.id).unwrap()).collect::<Vec<_>>()
    };
    assert_eq!(page(None, None, None, 3).await, [4, 3, 2]);
    assert_eq!(page(None, None, Some(ids[2]), 3).await, [1, 0]);
    assert_eq!(page(None, Some(Kind::Compare), None, 9).await, [4, 1]);
    assert_eq!(page(Some(Status::Queued), Some(Kind::Dispatch), None, 9).await, [3, 0]);
}

pub async fn a_full_lane_or_a_taken_key_stores_nothing(url: &str) {
    let store = open(url).await;
    let keyed = |kind, key: &str| {
        let idempotency = Some(Idempotency { key: key.to_owned(), fingerprint: vec![7] });
        NewJob { idempotency, ..new_job(kind, &json!({})) }
    };
    let first = store.submit(keyed(Kind::Simulate, "a"), 1).await.unwrap().unwrap();
    assert_eq!(store.submit(keyed(Kind::Compare, "b"), 1).await.unwrap(), None);
    assert_eq!(store.submit(keyed(Kind::Dispatch, "a"), 1).await.unwrap(), None);
    assert!(store.submit(keyed(Kind::Dispatch, "b"), 1).await.unwrap().is_some());
    assert_eq!(store.job_with_key("a").await.unwrap(), Some((first, vec![7])));
    assert_eq!(store.list(&Filter::default(), 9).await.unwrap().len(), 2);
}

pub async fn only_ended_jobs_are_removed_or_expire(url: &str) {
    let store = open(url).await;
    let (running, queued) = (submit(&store, Kind::Dispatch).await.id, submit(&store, Kind::Dispatch).await.id);
    let (removed, expired) = (submit(&store, Kind::Dispatch).await.id, submit(&store, Kind::Dispatch).await.id);
    claim(&store, Lane::Dispatch, LONG).await;
    for id in [removed, expired] {
        assert_eq!(store.cancel(id).await.unwrap().unwrap().status, Status::Cancelled);
    }
    for (id, is_removed) in [(running, false), (queued, false), (removed, true), (removed, false)] {
        assert_eq!(store.delete(id).await.unwrap(), is_removed);
    }
    let_the_clock_tick().await;
    for (retention, left) in [(LONG, vec![expired, queued, running]), (Duration::ZERO, vec![queued, running])] {
        store.expire(retention).await.unwrap();
        assert_eq!(store.list(&Filter::default(), 9).await.unwrap().iter().map(|job| job.id).collect::<Vec<_>>(), left);
    }
}

pub async fn cascades_are_replaced_by_name(url: &str) {
    let store = open(url).await;
    let put = async |name, body: u32, expected: &Expected| {
        store.put_cascade(name, &Packed::of(&body).unwrap(), expected).await.unwrap()
    };
    let delete = async |expected: &Expected| store.delete_cascade("tana", expected).await.unwrap();
    let first = Expected::Exactly(put("tana", 1, &Expected::Nothing).await.unwrap());
    for (name, body, revision) in [("Tana", 2, 1), ("tana", 3, 2)] {
        assert_eq!(put(name, body, &Expected::Anything).await.unwrap().summary.revision, revision);
    }
    for expected in [&first, &Expected::Nothing] {
        assert!(put("tana", 4, expected).await.is_none() && !delete(expected).await);
    }
    assert_eq!(store.cascade("tana").await.unwrap().unwrap().body.value().unwrap(), 3);
    assert_eq!(store.cascades().await.unwrap().iter().map(|it| &it.name).collect::<Vec<_>>(), ["Tana", "tana"]);
    assert!(delete(&Expected::Anything).await && !delete(&Expected::Anything).await);
    assert_eq!((put("tana", 4, &first).await, store.cascade("tana").await.unwrap()), (None, None));
}

pub async fn a_newer_database_is_refused(url: &str) {
    write_as_a_newer_version(url).await;
    assert!(matches!(Store::open(url, 2).await, Err(OpenError::Newer(9999))));
}

pub async fn write_as_a_newer_version(url: &str) {
    let store = open(url).await;
    let insert = Statement::new(
        "INSERT INTO _sqlx_migrations (version, description, success, checksum, execution_time)
         VALUES (9999, 'later', true, $1, 0)",
    );
    store.write(insert.bind(vec![0])).await.unwrap();
    store.close().await;
}
