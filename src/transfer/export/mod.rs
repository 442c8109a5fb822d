//! Writes records to a file, a piece at a time and from one snapshot.

mod options;
mod text;
#[cfg(feature = "xlsx")]
mod xlsx;

use std::time::Duration;

use futures_util::TryStreamExt;
use tokio::sync::mpsc;

pub use options::{Export, Format};

use super::TransferError;
use crate::access::{Access, HookError};
use crate::common::Message;
use crate::read::{ListParams, Query, RecordData, Selection};
use crate::scaffold::{Column, Scaffold};
use crate::value::{Key, Value};

/// The size at which a piece is sent.
const PIECE: usize = 64 << 10;
/// A reader that takes no piece for this long is given up, since the snapshot may keep writers waiting.
const PATIENCE: Duration = Duration::from_secs(30);

/// The pieces of a file. None says that it is whole, so a task that dies is not taken for an end.
pub struct ExportChunks(mpsc::Receiver<Result<Option<Vec<u8>>, TransferError>>);

struct Sink(mpsc::Sender<Result<Option<Vec<u8>>, TransferError>>);

/// One export, with all that it needs to outlive its request's handler.
pub struct ExportJob {
    pub access: Access,
    pub scaffold: Scaffold,
    pub params: ListParams,
    /// With `is_marked` the records, and otherwise those to leave out of the list.
    pub keys: Vec<Key>,
    pub is_marked: bool,
    pub options: Export,
}

/// One column of the file.
struct Field<'a> {
    heading: &'a str,
    column: &'a Column,
    position: usize,
    is_labelled: bool,
}

enum Writer {
    Text(text::Writer),
    #[cfg(feature = "xlsx")]
    Xlsx(Box<xlsx::Writer>),
}

impl ExportJob {
    pub fn start(self) -> ExportChunks {
        let (sender, receiver) = mpsc::channel(2);
        tokio::spawn(async move {
            let sink = Sink(sender);
            let outcome = tokio::select! {
                outcome = self.run(&sink) => outcome,
                () = sink.0.closed() => return,
            };
            let _ = sink.0.send(outcome.map(|()| None)).await;
        });
        ExportChunks(receiver)
    }

    async fn run(&self, sink: &Sink) -> Result<(), TransferError> {
        let (access, scaffold, fields) = (&self.access, &self.scaffold, self.fields()?);
        let selection = match self.is_marked {
            true => Selection::Marked(self.keys.clone()),
            false => Selection::Matching(&self.params, self.keys.clone()),
        };
        let mut connection =
            access.site.services.for_reading().await?.unhurried().await?.begin_snapshot().await?;
        let queries: Vec<Query> = selection.queries(&mut connection, access, scaffold).await?;
        for query in &queries {
            if let Some(database) = query.database_for_large_rows(&mut connection, &[]).await? {
                connection = database.begin_snapshot().await?;
                break;
            }
        }
        let mut writer = match self.options.format {
            Format::Csv | Format::Json => Writer::Text(text::Writer::new(&self.options, &fields)?),
            #[cfg(feature = "xlsx")]
            Format::Xlsx => {
                let count = selection.count(&mut connection, access, scaffold).await?;
                Writer::Xlsx(Box::new(xlsx::Writer::new(&fields, count)?))
            }
            #[cfg(not(feature = "xlsx"))]
            Format::Xlsx => return Err(Message::new("transfer-no-xlsx").into()),
        };
        let labelled =
            Vec::from_iter(fields.iter().filter(|own| own.is_labelled).map(|own| own.position));
        for query in &queries {
            let mut records = query.stream(&mut connection, self.params.order(scaffold), &labelled);
            while let Some(record) = records.try_next().await? {
                let values = Vec::from_iter(fields.iter().map(|field| self.value(field, &record)));
                writer.add(&fields, &values, sink).await?;
            }
        }
        drop(connection);
        match writer {
            Writer::Text(writer) => sink.send(writer.finish()).await,
            #[cfg(feature = "xlsx")]
            Writer::Xlsx(writer) => writer.finish(sink).await,
        }
    }

    /// A column of labels goes under its own label, which tells an import not to take them for keys.
    fn fields(&self) -> Result<Vec<Field<'_>>, Message> {
        let fields = self.options.positions(&self.scaffold)?.into_iter().map(|position| {
            let column = &self.scaffold.columns[position];
            let is_labelled = self.options.labels && column.parent().is_some();
            let heading = if is_labelled { &column.label } else { &column.name };
            Field { heading, column, position, is_labelled }
        });
        Ok(fields.collect())
    }

    /// A parent that the user cannot see keeps its key.
    fn value(&self, field: &Field, record: &RecordData) -> Value {
        let parent =
            field.column.parent().filter(|_| field.is_labelled).and_then(|at| record.parent(at));
        match parent {
            Some(parent) => parent.label.as_str().into(),
            None => self.access.value_of(&self.scaffold, field.column, &record.values),
        }
    }
}

impl Writer {
    async fn add(
        &mut self,
        fields: &[Field<'_>],
        values: &[Value],
        sink: &Sink,
    ) -> Result<(), TransferError> {
        match self {
            Self::Text(writer) => match writer.add(fields, values)? {
                Some(piece) => sink.send(piece).await,
                None => Ok(()),
            },
            #[cfg(feature = "xlsx")]
            Self::Xlsx(writer) => writer.add(fields, values),
        }
    }
}

impl Sink {
    async fn send(&self, piece: Vec<u8>) -> Result<(), TransferError> {
        self.0.send_timeout(Ok(Some(piece)), PATIENCE).await.map_err(|_| unread())
    }
}

impl ExportChunks {
    pub(crate) async fn next(&mut self) -> Result<Option<Vec<u8>>, TransferError> {
        self.0.recv().await.unwrap_or_else(|| Err(HookError::fail("an export broke off").into()))
    }
}

fn unread() -> TransferError {
    HookError::fail("an export was given up, since nobody was reading it").into()
}
