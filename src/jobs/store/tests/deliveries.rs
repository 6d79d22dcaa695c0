use std::time::Duration;

use serde_json::json;

use super::{LONG, claim, free_orphans, let_the_clock_tick, new_job, open, submit, success};
use crate::jobs::{Labels, Lane, NewJob};
use crate::study::Kind;

pub async fn every_end_is_queued_for_every_webhook(url: &str) {
    let store = open(url).await;
    let due = async |webhook| {
        let due = store.claim_deliveries(webhook, 9, LONG).await.unwrap();
        let mut due: Vec<_> = due.into_iter().map(|delivery| (delivery.job, delivery.tries)).collect();
        due.sort_by_key(|(job, _)| job.id);
        due
    };
    store.cancel(submit(&store, Kind::Dispatch).await.id).await.unwrap();
    for webhook in ["a", "b", "a"] {
        store.register_webhook(webhook).await.unwrap();
    }

    let labelled = NewJob { labels: Labels::parse(["day=1"]).unwrap(), ..new_job(Kind::Dispatch, &json!({})) };
    let id = store.submit(labelled, 9).await.unwrap().unwrap().id;
    store.finish(claim(&store, Lane::Dispatch, LONG).await.lease, &success("answer")).await.unwrap();
    let succeeded = store.job(id).await.unwrap().unwrap();
    assert!(!succeeded.labels.is_empty() && store.delete(id).await.unwrap());
    let cancelled = store.cancel(submit(&store, Kind::Dispatch).await.id).await.unwrap().unwrap();
    submit(&store, Kind::Dispatch).await;
    let mut orphans = Vec::new();
    for _ in 0..2 {
        claim(&store, Lane::Dispatch, Duration::ZERO).await;
        let_the_clock_tick().await;
        orphans = free_orphans(&store, 2).await;
    }
    let ended = [succeeded, cancelled, orphans.remove(0)];
    for webhook in ["a", "b"] {
        assert_eq!(due(webhook).await, ended.clone().map(|job| (job, 1)));
        assert_eq!(due(webhook).await, []);
    }

    for (webhook, job) in [("a", &ended[0]), ("a", &ended[1]), ("b", &ended[2])] {
        store.put_off_delivery(webhook, job.id, Duration::ZERO).await.unwrap();
    }
    store.remove_delivery("a", ended[0].id).await.unwrap();
    assert_eq!(due("a").await, [(ended[1].clone(), 2)]);
    assert_eq!(store.forget_webhooks(LONG).await.unwrap(), 0);
    assert_eq!(store.forget_webhooks(Duration::ZERO).await.unwrap(), 2);
    assert_eq!(due("b").await, []);
}
