(** A bound that holds for all products of elementary laws holds for all product nulls. This is the use that the paper
    makes of Lemma 3.2, in dual form: a line separates the payoff's slopes on the two sides of the mean. *)

From Gaffke Require Export TwoPoint.

Lemma separation (A B : R -> Prop) a0 b0 : A a0 -> B b0 -> (forall a b, A a -> B b -> a <= b) ->
  exists s, (forall a, A a -> a <= s) /\ (forall b, B b -> s <= b).
Proof.
  intros Ha Hb H. destruct (completeness A) as (s & Hupper & Hleast); [exists b0; intro; auto | now exists a0|].
  exists s. split; [easy|]. intros b ?. apply Hleast. intro. auto.
Qed.

(** If f has mean at most c under each law on a point of [low] and one of [high] whose mean is mu, it lies below a line
    through (mu, c). *)
Lemma supporting_line (low high : R -> Prop) f c mu a0 b0 : low a0 -> high b0 ->
  (forall a, low a -> a < mu) -> (forall b, high b -> mu < b) ->
  (forall a b, low a -> high b -> mix a b ((mu - a) / (b - a)) f <= c) ->
  exists lambda, forall x, low x \/ high x -> f x <= c + lambda * (x - mu).
Proof.
  intros Ha0 Hb0 Hlow Hhigh H.
  edestruct (separation (fun s => exists b, high b /\ s = (f b - c) / (b - mu))
                        (fun s => exists a, low a /\ s = (c - f a) / (mu - a))) as (lambda & Hb & Ha); eauto.
  - intros ? ? (b & Hb & ->) (a & Ha & ->). specialize (H a b Ha Hb). apply Hlow in Ha. apply Hhigh in Hb.
    apply div_le_div; try lra. unfold mix in H. pose proof (div_mul (mu - a) (b - a)) as Hp.
    set (p := (mu - a) / (b - a)) in *. replace mu with (a + p * (b - a)) by lra. nra.
  - exists lambda. intros x [Hx|Hx].
    + specialize (Ha _ (ex_intro _ x (conj Hx eq_refl))). apply Hlow in Hx.
      pose proof (div_mul (c - f x) (mu - x)). nra.
    + specialize (Hb _ (ex_intro _ x (conj Hx eq_refl))). apply Hhigh in Hx.
      pose proof (div_mul (f x - c) (x - mu)). nra.
Qed.

Section OneInputAtATime.
  Context {T : Type} (simple : T -> Prop) (low high weight : T -> R).
  Context (weight_range : forall d, simple d -> 0 <= weight d <= 1).
  Context (kind : law -> Prop) (kind_expectation : forall E, kind E -> expectation E).
  Let as_law d := mix (low d) (high d) (weight d).
  Context (kind_bound : forall E f c, kind E -> payoff f -> (forall d, simple d -> as_law d f <= c) -> E f <= c).

  Lemma expect_range laws : Forall kind laws -> forall f, payoff f -> 0 <= expect laws f <= 1.
  Proof.
    induction 1 as [|E laws HE _ IH]; intros f Hf; [apply Hf|]. simpl.
    assert (Hinner : payoff (fun v => expect laws (fun x => f (v :: x)))) by (intro; apply IH; intro; apply Hf).
    split; [now apply kind_expectation|]. apply kind_bound; [easy..|]. intros d Hd. apply weight_range in Hd.
    pose proof (Hinner (low d)). pose proof (Hinner (high d)). unfold as_law, mix. cbv beta in *. nra.
  Qed.

  Lemma expect_concave laws p : Forall kind laws -> 0 <= p <= 1 -> forall f g h, payoff f -> payoff g -> payoff h ->
    (forall x, (1 - p) * f x + p * g x <= h x) -> (1 - p) * expect laws f + p * expect laws g <= expect laws h.
  Proof.
    intros H Hp. induction H as [|E laws HE Hlaws IH]; intros f g h Hf Hg Hh H; [apply H|]. simpl.
    apply (kind_expectation E HE); [easy | intro; apply expect_range; [easy | intro; auto].. |].
    intro. apply IH; intro; auto.
  Qed.

  Lemma expect_mix ds p : forall f g,
    expect (map as_law ds) (fun x => (1 - p) * f x + p * g x)
    = (1 - p) * expect (map as_law ds) f + p * expect (map as_law ds) g.
  Proof. induction ds as [|d ds IH]; intros; [easy|]. simpl. unfold as_law at 1 3 5, mix. rewrite !IH. ring. Qed.

  Lemma one_input_at_a_time laws c : Forall kind laws -> forall f, payoff f ->
    (forall ds, length ds = length laws -> Forall simple ds -> expect (map as_law ds) f <= c) -> expect laws f <= c.
  Proof.
    induction 1 as [|E laws HE Hlaws IH]; intros f Hf H; [now apply (H [])|]. simpl.
    apply kind_bound; [easy | intro; apply expect_range; [easy | intro; auto] |].
    intros d Hd. pose proof (weight_range d Hd) as Hp.
    set (g x := (1 - weight d) * f (low d :: x) + weight d * f (high d :: x)).
    assert (Hg : payoff g) by (intro x; pose proof (Hf (low d :: x)); pose proof (Hf (high d :: x)); unfold g; nra).
    apply Rle_trans with (expect laws g).
    - apply expect_concave; auto; intro; auto. apply Rle_refl.
    - apply IH; [easy|]. intros ds Hn Hds. unfold g. rewrite expect_mix. apply (H (d :: ds)); simpl; auto.
  Qed.
End OneInputAtATime.

Lemma null_law_bound E f c : null_law E -> payoff f -> (forall d, elementary d -> two_point d f <= c) -> E f <= c.
Proof.
  intros [_ HE] Hf H.
  assert (Hpoint : forall a, 0 <= a <= 1 -> f a <= c).
  { intros a Ha. specialize (H _ (elementary_point a Ha)). unfold two_point, mix in H. simpl in H. lra. }
  destruct (supporting_line (fun a => 0 <= a < 1) (fun b => 1 < b) f c 1 0 2) as (lambda & Hline); try (intros; lra).
  - intros a b Ha Hb. now apply (H (a, b)), elementary_pair.
  - apply (HE f c (Rmax 0 lambda) Hf (Rmax_l _ _)). intros x Hx. specialize (Hpoint x). specialize (Hline x).
    unfold Rmax. destruct (Rle_dec 0 lambda), (Rtotal_order x 1) as [?|[->|?]]; nra.
Qed.

Theorem reduction n laws f c : independent n null_law laws -> payoff f ->
  (forall ds, length ds = n -> Forall elementary ds -> Ex ds f <= c) -> expect laws f <= c.
Proof.
  intros [<- Hlaws].
  apply (one_input_at_a_time elementary fst snd (fun d => chance (fst d) (snd d))) with (kind := null_law).
  - intros [l h] H. now apply elementary_facts.
  - now intros E [H _].
  - apply null_law_bound.
  - easy.
Qed.

Lemma merger_by_reduction n F : (forall x, input n x -> 0 <= F x <= 1) ->
  (forall ds alpha, length ds = n -> Forall elementary ds -> 0 <= alpha <= 1 -> size ds F alpha <= alpha) -> merger n F.
Proof.
  intros Hrange H. split; [easy|]. intros laws alpha Hlaws Halpha.
  apply (reduction n); [easy | apply indicator_payoff|]. intros. now apply H.
Qed.

(** Raising a merger leaves a merger. *)
Lemma merger_above n F F' : finite_merger n F -> (forall x, input n x -> F x <= F' x <= 1) -> merger n F'.
Proof.
  intros HF H. apply merger_by_reduction.
  - intros x Hx. pose proof (H x Hx). pose proof (proj1 HF x Hx). lra.
  - intros ds alpha <- Hds Halpha. apply Rle_trans with (size ds F alpha); [|now apply finite_merger_size].
    apply size_le; [easy|]. intros x Hx. specialize (H x (state_input ds x Hds Hx)). lra.
Qed.

Theorem finite_laws_suffice_proved : finite_laws_suffice.
Proof.
  split; [apply merger_finite|]. intros HF. apply (merger_above n F F HF). intros x Hx. pose proof (proj1 HF x Hx). lra.
Qed.
