(** Theorem 5.1. The union bound needs an additive expectation, so the observations are first made two-point. *)

From Gaffke Require Export Validity Quantiles.

Section CommonMean.
  Context (mu : R) (Hmu : 0 <= mu <= 1).

  Let possible v := 0 <= v <= 1 /\ (mu = 0 \/ mu = 1 -> v = mu).

  (** A triple (a, b, p) is the law with the mass p at b and the rest at a. *)
  Let simple (d : R * R * R) :=
    let '(a, b, p) := d in possible a /\ possible b /\ 0 <= p <= 1 /\ (1 - p) * a + p * b = mu.
  Let image (g : R -> R) (d : R * R * R) : law := mix (g (fst (fst d))) (g (snd (fst d))) (snd d).
  Let mean ds := expect (map (image (fun v => v)) ds).

  Lemma mean_law_bound E f c : law_with_mean mu E -> payoff f ->
    (forall d, simple d -> image (fun v => v) d f <= c) -> E f <= c.
  Proof.
    intros (_ & Hline & Hconstant) Hf H.
    assert (f mu <= c) by (specialize (H (mu, mu, 0)); unfold simple, possible, image, mix in H; simpl in H; lra).
    destruct (classic (mu = 0 \/ mu = 1)) as [Hend|Hinside]; [specialize (Hconstant Hend f Hf); lra|].
    destruct (supporting_line (fun a => 0 <= a < mu) (fun b => mu < b <= 1) f c mu 0 1) as (lambda & Hbelow);
      try (intros; lra).
    - intros a b Ha Hb. apply (H (a, b, _)). unfold simple, possible.
      repeat split; try lra; [apply le_div | apply div_le | field]; lra.
    - apply (Hline f c lambda Hf). intros x Hx. destruct (Req_dec x mu) as [->|]; [|apply Hbelow]; lra.
  Qed.

  Lemma mean_reduction laws f c : Forall (law_with_mean mu) laws -> payoff f ->
    (forall ds, length ds = length laws -> Forall simple ds -> mean ds f <= c) -> expect laws f <= c.
  Proof.
    intros Hlaws. revert f.
    apply (one_input_at_a_time simple (fun d => fst (fst d)) (fun d => snd (fst d)) snd)
      with (kind := law_with_mean mu).
    - now intros [[a b] p] (_ & _ & H & _).
    - now intros E [H _].
    - apply mean_law_bound.
    - easy.
  Qed.

  Lemma mean_union ds : Forall simple ds -> forall f g h,
    (forall x, length x = length ds -> Forall possible x -> f x <= g x + h x) -> mean ds f <= mean ds g + mean ds h.
  Proof.
    induction 1 as [|[[a b] p] ds (Ha & Hb & Hp & _) _ IH]; intros f g h H; [now apply H|].
    assert (Hatom : forall v, possible v ->
      mean ds (fun x => f (v :: x)) <= mean ds (fun x => g (v :: x)) + mean ds (fun x => h (v :: x)))
      by (intros; apply IH; intros; apply H; simpl; auto).
    apply Hatom in Ha, Hb. clear - Ha Hb Hp. unfold mean in *. simpl. unfold image at 1 3 5, mix. simpl. nra.
  Qed.

  Lemma mean_zero ds : mean ds (fun _ => 0) = 0.
  Proof. induction ds as [|d ds IH]; [easy|]. unfold mean in *. simpl. rewrite IH. unfold image, mix. ring. Qed.

  Lemma mean_image g ds : forall f, mean ds (fun x => f (map g x)) = expect (map (image g) ds) f.
  Proof.
    induction ds as [|d ds IH]; intros f; [easy|]. unfold mean in *. simpl. unfold image at 1 3, mix.
    now rewrite <- !IH.
  Qed.

  (** An affine map that keeps [0, 1] nonnegative and takes mu to 1 turns the observations into e-variables. *)
  Lemma one_sided_test g F ds alpha : finite_merger (length ds) F -> Forall simple ds -> 0 <= alpha <= 1 ->
    (forall v, 0 <= v <= 1 -> 0 <= g v) -> g mu = 1 ->
    (forall a b p, g ((1 - p) * a + p * b) = (1 - p) * g a + p * g b) ->
    mean ds (fun x => indicator (F (map g x) <= alpha)) <= alpha.
  Proof.
    intros [_ HF] Hds Halpha Hsign Hone Haffine. rewrite (mean_image g ds (fun x => indicator (F x <= alpha))).
    apply HF; [|easy]. split; [apply map_length|]. apply Forall_map. revert Hds. apply Forall_impl.
    intros [[a b] p] ([Ha _] & [Hb _] & Hp & Hmean). apply mix_finite; simpl; auto. rewrite <- Haffine, Hmean. lra.
  Qed.

  Lemma inversion_covers_mean n F F' (set : list R -> Prop) alpha_L alpha_U laws :
    finite_merger n F -> finite_merger n F' -> 0 <= alpha_L <= 1 -> 0 <= alpha_U <= 1 ->
    (forall x, sample n x -> 0 < mu < 1 ->
       alpha_L < F (over mu x) -> alpha_U < F' (over (1 - mu) (reflected x)) -> set x) ->
    (forall x, sample n x -> mu = 0 \/ mu = 1 -> Forall (eq mu) x -> set x) ->
    independent n (law_with_mean mu) laws -> Pr laws (fun x => ~ set x) <= alpha_L + alpha_U.
  Proof.
    intros HF HF' HL HU Hinside Hends [Hn Hlaws]. apply mean_reduction; [easy | apply indicator_payoff|].
    intros ds Hlength Hds. rewrite Hn in Hlength. clear Hn. subst n.
    assert (Hsample : forall x, length x = length ds -> Forall possible x -> sample (length ds) x).
    { intros x Hn H. split; [easy|]. revert H. apply Forall_impl. now intros v []. }
    destruct (classic (mu = 0 \/ mu = 1)) as [Hend|].
    - eapply Rle_trans; [apply (mean_union ds Hds _ (fun _ => 0) (fun _ => 0)) | rewrite mean_zero; lra].
      intros x Hn Hx. rewrite indicator_false; [lra|]. intros []. apply Hends; auto.
      revert Hx. apply Forall_impl. intros v [_ H]. symmetry. auto.
    - eapply Rle_trans; [|apply Rplus_le_compat;
        [apply (one_sided_test (fun v => v / mu) F ds) | apply (one_sided_test (fun v => (1 - v) / (1 - mu)) F' ds)]];
        try easy; try (intros; apply le_div; lra); try (intros; field; lra).
      apply mean_union; [easy|]. intros x Hn Hx. specialize (Hinside x (Hsample x Hn Hx) ltac:(lra)).
      unfold over, reflected in Hinside. rewrite map_map in Hinside. unfold indicator. cases; try lra.
      absurd (set x); [easy | apply Hinside; lra].
  Qed.
End CommonMean.

Lemma interval_keeps n x alpha_L alpha_U mu : sample n x -> alpha_L <= 1 -> 0 <= alpha_U -> 0 < mu < 1 ->
  alpha_L < K (over mu x) -> alpha_U < K (over (1 - mu) (reflected x)) -> interval alpha_L alpha_U x mu.
Proof.
  intros Hx HaL HaU [] ? ?. destruct (lower_end_exists n x alpha_L Hx HaL) as (L & HL & _).
  destruct (upper_end_exists n x alpha_U Hx HaU) as (U & HU & _).
  exists L, U. eauto 8 using above_lower_end, below_upper_end.
Qed.

Lemma interval_keeps_ends n x alpha_L alpha_U mu : sample n x -> alpha_L < 1 -> 0 <= alpha_U < 1 ->
  mu = 0 \/ mu = 1 -> Forall (eq mu) x -> interval alpha_L alpha_U x mu.
Proof.
  intros Hx HaL [HaU ?] Hmu Hconstant. destruct (lower_end_exists n x alpha_L Hx) as (L & HL & _); [lra|].
  destruct (upper_end_exists n x alpha_U Hx HaU) as (U & HU & _).
  exists L, U. destruct Hmu as [-> | ->]; eauto 8 using lower_end_below_one, upper_end_above_zero.
Qed.

Theorem interval_covers_proved : interval_covers.
Proof.
  intros n alpha_L alpha_U HL HU Hsum mu laws Hmu. pose proof (merger_finite _ _ (K_merger n)).
  apply (inversion_covers_mean mu Hmu n K K (fun x => interval alpha_L alpha_U x mu)); auto; try lra; intros.
  - apply (interval_keeps n); auto; lra.
  - apply (interval_keeps_ends n); auto; lra.
Qed.

Lemma interval_of_one alpha mu : 0 < alpha < 1 -> interval alpha 0 [1] mu <-> alpha < mu <= 1.
Proof.
  intros Halpha. assert (Hx : sample 1 [1]) by (split; [easy | constructor; [lra | easy]]).
  assert (HK : forall t, 0 < t <= 1 -> K (over t [1]) = t).
  { intros t Ht. simpl. rewrite K_one, Rmax_right by (apply le_div; lra). field. lra. }
  split.
  - intros (L & U & HL & HU & Hlower & Hupper). split.
    + enough (alpha <= L) by (rewrite Forall_cons_iff in Hlower; lra). apply Rnot_lt_le. intro.
      assert (exists t, 0 < t < alpha /\ L < t) as (t & ? & ?)
        by (exists ((Rmax 0 L + alpha) / 2); apply Rmax_case_strong; lra).
      enough (t <= L) by lra. apply (quantile_at_least _ _ _ _ HL). rewrite cdf_lower, HK; lra.
    + enough (U <= 1) by lra. apply HU; rewrite cdf_past_knots; try lra; apply (Forall_repeat _ 1 2); lra.
  - intros [Hmu [Hlt| ->]]; [|apply (interval_keeps_ends 1); auto; lra].
    apply (interval_keeps 1); auto; try lra; [rewrite HK; lra | apply K_range].
Qed.

Theorem coverage_is_sharp_proved : coverage_is_sharp.
Proof.
  intros p Hp. split; [intros; now apply interval_of_one|]. intros alpha Halpha Hcovers.
  set (coin := average [(0, 1 - p); (1, p)]).
  assert (Hcoin : law_with_mean p coin).
  { replace p with (coin (fun x => x)) at 1 by (unfold coin, average; simpl; ring).
    apply finite_laws_have_their_mean_proved.
    eexists. split; [|split; [|reflexivity]];
      [repeat (apply Forall_cons; [simpl; lra|]); easy | unfold average; simpl; ring]. }
  specialize (Hcovers p [coin] ltac:(lra) ltac:(split; auto)). unfold Pr, coin, average in Hcovers. simpl in Hcovers.
  rewrite (indicator_true (~ interval p 0 [1] p)) in Hcovers by (rewrite interval_of_one; lra).
  pose proof (indicator_range (~ interval p 0 [0] p)). nra.
Qed.
