//! A result with all its networks.

use std::{
    panic::{RefUnwindSafe, UnwindSafe},
    sync::Arc,
};

use pfgraph_model::Symmetric;
use pfgraph_text::{Message, Setting, Spelling};

use super::{
    Fitted, Network,
    account::{Account, Page, Words},
    comparison::Contrasts,
    diary::Dynamics,
};
use crate::{Annotation, Kind, Observer, Record, Result, Role, Selection};

/// An analysis found this, or a folder holds it. Copies share the networks.
#[derive(Clone, Debug)]
pub(crate) struct Findings {
    pub record: Record,
    /// There is one for each of the record's [roles](Record::roles).
    pub networks: Vec<Arc<Network>>,
    pub together: Together,
    pub spelling: Spelling,
}

/// This is what follows from the networks together.
#[derive(Clone, Debug)]
pub(crate) enum Together {
    /// A fit has only one.
    Alone,
    Compared(Arc<Contrasts>),
    InTime(Arc<Dynamics>),
}

// Its record can hold a prior, which is never run.
impl UnwindSafe for Findings {}
impl RefUnwindSafe for Findings {}

impl Findings {
    /// Makes the record's selection in what was `fitted` for each of its roles.
    pub fn new(record: Record, fitted: Vec<Fitted>) -> Result<Self> {
        let network = |(role, fitted)| Network::new(&record, role, fitted).map(Arc::new);
        let networks = record.roles().into_iter().zip(fitted).map(network).collect::<Result<_, _>>()?;
        Self::of_networks(record, networks)
    }

    fn of_networks(record: Record, networks: Vec<Arc<Network>>) -> Result<Self> {
        let together = match record.kind() {
            Kind::Fit => Together::Alone,
            Kind::Comparison(_) => Together::Compared(Arc::new(Contrasts::new(&networks)?)),
            Kind::Diary => Together::InTime(Arc::new(Dynamics::new(&record, &networks))),
        };
        Ok(Self { together, record, networks, spelling: Setting::plain })
    }

    /// Gives the network at this place as if it were a fit.
    pub fn alone(&self, at: usize) -> Self {
        let network = self.networks[at].clone();
        Self { record: network.record.clone(), networks: vec![network], together: Together::Alone, ..*self }
    }

    /// They must be of a comparison.
    pub fn contrasts(&self) -> &Contrasts {
        let Together::Compared(contrasts) = &self.together else { unreachable!("it is a comparison") };
        contrasts
    }

    pub fn spelt(self, spelling: Spelling) -> Self {
        Self { spelling, ..self }
    }

    pub fn select(&self, changes: Selection) -> Result<Self> {
        let mut record = self.record.clone();
        record.select(changes)?;
        let fitted = self.networks.iter().map(|network| network.fitted.clone()).collect();
        Ok(Self::new(record, fitted)?.spelt(self.spelling))
    }

    pub fn annotate(self, annotation: &Annotation, observer: &dyn Observer) -> Result<Self> {
        let Self { mut record, mut networks, spelling, .. } = self;
        record.annotate(Some(annotation), observer)?;
        for network in networks.iter_mut().map(Arc::make_mut) {
            network.record.categories = record.categories.clone();
            network.nodes.take();
        }
        Ok(Self::of_networks(record, networks)?.spelt(spelling))
    }

    pub fn converged(&self) -> bool {
        let mut networks = self.networks.iter().zip(self.record.roles());
        networks.all(|(network, role)| role == Role::OwnLinks || network.converged())
    }

    pub fn account(&self) -> &dyn Account {
        match &self.together {
            Together::Alone => &*self.networks[0],
            Together::Compared(contrasts) => &**contrasts,
            Together::InTime(dynamics) => &**dynamics,
        }
    }

    fn spell(&self, messages: Vec<Message>) -> Vec<String> {
        messages.iter().map(|message| message.spell(self.spelling)).collect()
    }

    pub fn summary(&self) -> Vec<String> {
        self.spell(self.account().summary())
    }

    pub fn warnings(&self) -> Vec<Message> {
        [self.account().warnings(), self.data_warnings()].concat()
    }

    pub fn data_warnings(&self) -> Vec<Message> {
        match &self.record.data_warnings[..] {
            [] => self.record.data.warnings.iter().map(|words| Message::new("table", words)).collect(),
            values => values.to_vec(),
        }
    }

    pub fn words(&self) -> Words {
        Words {
            headline: self.account().headline(),
            summary: self.summary(),
            details: self.account().details(),
            warnings: self.spell(self.warnings()),
            methods: self.account().methods(),
            at_other_rates: Vec::new(),
        }
    }

    /// Makes the [page](Account::page) round its own `words`, and adds those of the other rates.
    pub fn page(&self, words: Words, known: Option<&Symmetric>, files: bool) -> Result<Page> {
        let rates = self.record.target_fdr().into_iter().flat_map(pfgraph_report::other_rates);
        let at_other_rates =
            rates.map(|rate| self.account().at_rate(rate, self.spelling)).collect::<Result<_>>()?;
        self.account().page(Words { at_other_rates, ..words }, known, files)
    }

    pub fn report(&self) -> Result<String> {
        Ok(self.page(self.words(), None, false)?.html)
    }
}
