//! Cascades, stored by name.

use serde::Serialize;
use sha2::{Digest, Sha256};
use utoipa::ToSchema;

use super::{Row, Statement, Store, StoreError};
use crate::jobs::{Packed, Time};

/// A stored cascade, without its plants.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
pub struct CascadeSummary {
    /// What a request gives as `cascade` to use it.
    #[schema(example = "tana")]
    pub name: String,
    /// How often it has been stored under this name.
    #[schema(example = 1)]
    pub revision: i64,
    /// When it was last stored.
    #[schema(value_type = String, format = DateTime, example = "2026-03-01T09:30:00.120Z")]
    pub updated_at: Time,
}

#[derive(Debug, PartialEq, Eq)]
pub struct StoredCascade {
    pub summary: CascadeSummary,
    pub body: Packed,
}

/// What must be stored under the name for a change to be made. The change's own statement checks it.
pub enum Expected {
    Anything,
    Nothing,
    Exactly(StoredCascade),
}

impl StoredCascade {
    /// More than the revision, which starts again from 1 after a removal, and goes back with a restored backup.
    pub fn version(&self) -> String {
        let stored_at_ms = self.summary.updated_at.0.as_millisecond();
        let digest = Sha256::new().chain_update(stored_at_ms.to_be_bytes()).chain_update(&self.body.0).finalize();
        let short = digest[..8].iter().fold(0, |number, &byte| number << 8 | u64::from(byte));
        format!("{}-{short:016x}", self.summary.revision)
    }

    fn bind_to(&self, statement: Statement) -> Statement {
        statement.bind(self.summary.revision).bind(self.summary.updated_at.0.as_millisecond()).bind(&self.body)
    }
}

impl Store {
    /// None if what was stored is not as expected.
    pub async fn put_cascade(
        &self,
        name: &str,
        body: &Packed,
        expected: &Expected,
    ) -> Result<Option<StoredCascade>, StoreError> {
        const INSERT: &str = "INSERT INTO cascades (name, revision, updated_at, body) VALUES ($1, 1, {now}, $2)";
        const SET: &str = "SET revision = cascades.revision + 1, updated_at = {now}, body = $2";
        let change =
            |text: String| Statement::new(text + " RETURNING name, revision, updated_at").bind(name).bind(body);
        let statement = match expected {
            Expected::Anything => change(format!("{INSERT} ON CONFLICT (name) DO UPDATE {SET}")),
            Expected::Nothing => change(format!("{INSERT} ON CONFLICT (name) DO NOTHING")),
            Expected::Exactly(old) => old.bind_to(change(format!(
                "UPDATE cascades {SET} WHERE name = $1 AND revision = $3 AND updated_at = $4 AND body = $5"
            ))),
        };
        let stored = |row| Ok(StoredCascade { summary: summary(row)?, body: body.clone() });
        self.write(statement).await?.first().map(stored).transpose()
    }

    pub async fn cascade(&self, name: &str) -> Result<Option<StoredCascade>, StoreError> {
        let select = Statement::new("SELECT name, revision, updated_at, body FROM cascades WHERE name = $1");
        let stored = |row| Ok(StoredCascade { summary: summary(row)?, body: Packed::from_stored(row.get("body")?) });
        self.read(select.bind(name)).await?.first().map(stored).transpose()
    }

    pub async fn cascades(&self) -> Result<Vec<CascadeSummary>, StoreError> {
        let select = Statement::new("SELECT name, revision, updated_at FROM cascades ORDER BY name");
        self.read(select).await?.iter().map(summary).collect()
    }

    /// False if there was none, or not the one that was expected.
    pub async fn delete_cascade(&self, name: &str, expected: &Expected) -> Result<bool, StoreError> {
        let delete =
            |and: &str| Statement::new(format!("DELETE FROM cascades WHERE name = $1 {and} RETURNING name")).bind(name);
        let statement = match expected {
            Expected::Anything => delete(""),
            Expected::Nothing => return Ok(false),
            Expected::Exactly(old) => old.bind_to(delete("AND revision = $2 AND updated_at = $3 AND body = $4")),
        };
        Ok(!self.write(statement).await?.is_empty())
    }
}

fn summary(row: &Row) -> Result<CascadeSummary, StoreError> {
    Ok(CascadeSummary { name: row.get("name")?, revision: row.get("revision")?, updated_at: row.time("updated_at")? })
}
