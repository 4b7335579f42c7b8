//! The pair queue of a signature algorithm, after Gao, Volny and Wang, "A new framework for
//! computing Gröbner bases" (2016), in Schreyer's order as in Roune and Stillman (2012).
//!
//! Each element remembers the largest multiple of a generator that went into it. A multiple whose
//! signature is that of a known syzygy would reduce to zero, and is never formed.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use crate::Result;
use crate::monomial::{DivisorIndex, MinimalSet, Monomial, Packing};
use crate::pairs::Origin;

/// A multiple of a generator, by the key of its leading monomial and then the generator's number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signature<M> {
    key: M,
    generator: usize,
}

/// A row to be reduced: a generator, or a multiple of the first element of its origin.
pub struct Candidate<M> {
    pub signature: Signature<M>,
    pub lead: M,
    pub origin: Origin,
}

struct Element<M> {
    signature: M,
    generator: usize,
    /// The multipliers for which it has been queued. Their multiples need no turn of their own.
    queued: MinimalSet<M, ()>,
}

/// What is known of the multiples of one generator.
struct Component<M> {
    signatures: DivisorIndex<M>,
    elements: Vec<usize>,
    syzygies: DivisorIndex<M>,
}

/// Degree, signature, key of the lead, origin.
type Waiting<M> = (u64, Signature<M>, M, Origin);

pub struct SignatureQueue<'a, M> {
    packing: &'a Packing<'a, M>,
    leads: DivisorIndex<M>,
    elements: Vec<Element<M>>,
    /// Each element's signature over its lead, and its generator.
    ratios: Vec<(M, usize)>,
    components: Vec<Component<M>>,
    waiting: BinaryHeap<Reverse<Waiting<M>>>,
}

impl<'a, M: Monomial> SignatureQueue<'a, M> {
    /// Takes each generator's lead and source, in the sequence that breaks ties.
    pub fn new(packing: &'a Packing<'a, M>, generators: impl Iterator<Item = (M, usize)>) -> Self {
        let mut queue = Self {
            packing,
            leads: DivisorIndex::new(),
            elements: Vec::new(),
            ratios: Vec::new(),
            components: Vec::new(),
            waiting: BinaryHeap::new(),
        };
        for (generator, (lead, source)) in generators.enumerate() {
            let signature = Signature { key: packing.key(&lead), generator };
            queue.waiting.push(Reverse((
                packing.degree(&lead),
                signature,
                packing.key(&lead),
                Origin::Generator(source),
            )));
            queue.components.push(Component {
                signatures: DivisorIndex::new(),
                elements: Vec::new(),
                syzygies: DivisorIndex::new(),
            });
        }
        queue
    }

    pub fn leads(&self) -> &DivisorIndex<M> {
        &self.leads
    }

    pub fn len(&self) -> usize {
        self.waiting.len()
    }

    /// Compares the signatures of two elements' multiples with the same lead.
    #[inline]
    fn compare_ratios(&self, left: usize, right: usize) -> Ordering {
        self.ratios[left].cmp(&self.ratios[right])
    }

    /// The signature of the multiple of an element that has this lead. A field of it may have
    /// overflowed into its guard bit, which does not upset comparisons.
    #[inline]
    pub fn signature_at(&self, element: usize, lead: &M) -> Signature<M> {
        let Element { signature, generator, .. } = &self.elements[element];
        let product =
            lead.over(&self.leads.monomials()[element]).zip(signature, |left, right| left + right);
        Signature { key: self.packing.key(&product), generator: *generator }
    }

    /// An element that may reduce the monomial in all rows from signature `lowest` on, or else the
    /// one that may in most rows up to `highest`.
    pub fn reducer(
        &self,
        monomial: &M,
        lowest: &Signature<M>,
        highest: &Signature<M>,
    ) -> Option<usize> {
        let ratio = |bound: &Signature<M>| {
            (self.packing.ratio(&self.packing.key(&bound.key), monomial), bound.generator)
        };
        let (lowest, highest) = (ratio(lowest), ratio(highest));
        let (mut least, mut best) = (&highest, None);
        let serves_all = self.leads.find_from(self.packing, monomial, 0, |element| {
            if self.ratios[element] < *least {
                (least, best) = (&self.ratios[element], Some(element));
            }
            *least < lowest
        });
        serves_all.or(best)
    }

    /// Whether the multiple of an element with this signature must be reduced. It need not be if
    /// a syzygy's signature divides it, or another element reaches it with a smaller lead.
    pub fn is_needed(&self, element: usize, signature: &Signature<M>) -> bool {
        let (packing, component) = (self.packing, &self.components[signature.generator]);
        let monomial = packing.key(&signature.key);
        let covers =
            |position: usize| self.compare_ratios(component.elements[position], element).is_gt();
        let is_koszul = |position: usize| {
            let other = component.elements[position];
            // Any two elements have the syzygy f·g - g·f.
            let multiplier = monomial.over(&self.elements[other].signature);
            let is_lower = |partner| self.compare_ratios(partner, other).is_lt();
            self.leads.find_from(packing, &multiplier, 0, is_lower).is_some()
        };
        packing.check(&monomial).is_ok()
            && component.syzygies.oldest_live(packing, &monomial).is_none()
            && component.signatures.find_from(packing, &monomial, 0, covers).is_none()
            && component.signatures.find_from(packing, &monomial, 0, is_koszul).is_none()
    }

    pub fn add_syzygy(&mut self, signature: &Signature<M>) {
        self.components[signature.generator]
            .syzygies
            .push(self.packing, self.packing.key(&signature.key));
    }

    pub fn add_element(&mut self, signature: &Signature<M>, lead: &M) -> Result<()> {
        let (packing, new, generator) = (self.packing, self.elements.len(), signature.generator);
        let signature = packing.key(&signature.key);
        self.components[generator].signatures.push(packing, signature.clone());
        self.components[generator].elements.push(new);
        self.ratios.push((packing.ratio(&signature, lead), generator));
        self.elements.push(Element { signature, generator, queued: MinimalSet::new(packing) });
        self.leads.push(packing, lead.clone());

        let (support, mut multiplier) = (packing.support(lead), packing.one());
        let mut own = MinimalSet::new(packing);
        for old in 0..new {
            let other = &self.leads.monomials()[old];
            if !other.meets(&support) {
                continue;
            }
            match self.compare_ratios(new, old) {
                Ordering::Greater => {
                    packing.set_excess(&mut multiplier, other, lead);
                    own.offer(packing, &multiplier, old);
                }
                Ordering::Less => {
                    packing.set_excess(&mut multiplier, lead, other);
                    if self.elements[old].queued.offer(packing, &multiplier, ()) {
                        self.enqueue(old, new, multiplier.clone())?;
                    }
                }
                Ordering::Equal => {}
            }
        }
        for (multiplier, old) in own.drain() {
            self.elements[new].queued.offer(packing, &multiplier, ());
            self.enqueue(new, old, multiplier)?;
        }
        Ok(())
    }

    fn enqueue(&mut self, element: usize, partner: usize, multiplier: M) -> Result<()> {
        let (packing, Element { signature, generator, .. }) =
            (self.packing, &self.elements[element]);
        let multiplier = packing.weighed(multiplier)?;
        let product = packing.product(&multiplier, signature)?;
        let lead = packing.product(&multiplier, &self.leads.monomials()[element])?;
        let signature = Signature { key: packing.key(&product), generator: *generator };
        self.waiting.push(Reverse((
            packing.degree(&product),
            signature,
            packing.key(&lead),
            Origin::Elements(element, partner),
        )));
        Ok(())
    }

    /// The lowest degree of a signature with work to do, and its candidates in ascending order.
    pub fn pop_degree(&mut self) -> (u64, Vec<Candidate<M>>) {
        let (mut degree, mut candidates) = (0, Vec::<Candidate<M>>::new());
        while self.waiting.peek().is_some_and(|next| candidates.is_empty() || next.0.0 == degree) {
            let Some(Reverse((own_degree, signature, key, origin))) = self.waiting.pop() else {
                break;
            };
            let is_repeat = candidates.last().is_some_and(|last| last.signature == signature);
            if !is_repeat
                && !matches!(origin, Origin::Elements(element, _) if !self.is_needed(element, &signature))
            {
                degree = own_degree;
                candidates.push(Candidate { signature, lead: self.packing.key(&key), origin });
            }
        }
        (degree, candidates)
    }
}
