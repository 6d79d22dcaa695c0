//! A queue that a test can break in on: some jobs have ended, one is running, and others wait behind it.

use crate::client::Client;
use crate::requests::{first_load_mw, numbered_day, slow_study};

const DAYS_IN_A_LANE: usize = 15;

pub struct Backlog {
    pub study: String,
    /// Dispatches, and then simulations, which a node with one worker cannot start before the study has ended.
    pub days: Vec<String>,
}

impl Backlog {
    pub fn queue(client: &Client) -> Self {
        let study = client.submit("/v1/simulate", &slow_study());
        let routes = ["/v1/dispatch", "/v1/simulate"].into_iter().flat_map(|route| [route; DAYS_IN_A_LANE]);
        Self {
            study,
            days: routes.zip(0..).map(|(route, number)| client.submit(route, &numbered_day(number))).collect(),
        }
    }

    /// Returns the first day's result.
    pub fn until_midway(&self, client: &Client) -> Vec<u8> {
        let result = client.get(&format!("{}/result?wait=120", self.days[0])).expect(200).bytes;
        client.until_running(&self.study);
        assert!(client.count("queued") >= DAYS_IN_A_LANE);
        result
    }

    /// Every job has its result, and there is no other job.
    pub fn assert_answered(&self, client: &Client) {
        client.get(&format!("{}/result?wait=120", self.study)).expect(200);
        assert_days_answered(client, &self.days);
        assert_eq!(client.get("/v1/jobs?limit=1000").json()["jobs"].as_array().unwrap().len(), self.days.len() + 1);
    }

    /// Only the worker whose result was stored logs a success. One that is killed may not get to.
    pub fn assert_none_stored_twice(&self, logs: &str) {
        for job in self.days.iter().chain([&self.study]) {
            let id = job.rsplit('/').next().unwrap();
            let successes = logs.lines().filter(|line| line.contains(id) && line.contains("job succeeded"));
            assert!(successes.count() <= 1, "{logs}");
        }
    }
}

/// Each of the numbered days has the result of its own request.
pub fn assert_days_answered(client: &Client, days: &[String]) {
    for (number, job) in days.iter().enumerate() {
        let result = client.get(&format!("{job}/result?wait=120")).expect(200).json();
        assert_eq!(result["outcome"], "optimal");
        assert_eq!(result["system"]["load_mw"][0], first_load_mw(number));
    }
}
