(** Theorem 3.7 and Corollary 3.8. *)

From Gaffke Require Export KadValidity PointMass Cones.

(** Below the level K_2^ad(a, b), the laws on {a, t} and {0, b} spend too much once (a, b) is rejected. *)
Lemma mixed_witness a b q : 0 <= a < 1 -> 1 < b -> 0 < q < Kad a b ->
  exists t, 1 < t /\ K [t; 0] = q /\ q < 1 - (1 - chance a t) * (1 - chance 0 b).
Proof.
  intros Ha Hb Hq. pose proof (Kad_range a b). destruct (level_root q) as [Hs Hlevel]; [lra|].
  set (s := sqrt _) in *. clearbody s. subst q. pose proof (Kad_rejects_mixed a b s Ha Hb Hs) as Hrejects.
  assert (Hshort : b * ((1 - s) * (1 + a * s)) < 1) by (apply Rnot_le_lt; rewrite <- Hrejects; lra).
  assert (Ht : 1 < 1 / (1 - s)) by (apply lt_div; lra). exists (1 / (1 - s)). split; [easy | split].
  - rewrite K_swap, K_two_mixed by lra. field. lra.
  - assert (0 < 1 - a * (1 - s)) by (clear - Ha Hs; nra).
    replace ((1 - chance a (1 / (1 - s))) * (1 - chance 0 b)) with (s * (b - 1) / (b * (1 - a * (1 - s))))
      by (unfold chance; field; lra).
    apply Rplus_lt_compat_l, Ropp_lt_contravar, div_lt; [apply Rmult_lt_0_compat; lra|].
    apply (Rmult_lt_compat_l s) in Hshort; lra.
Qed.

Lemma mixed_optimal (F : R -> R -> R) a b : 0 <= a < 1 -> 1 < b -> 0 < F a b ->
  (forall x y, 0 <= x -> 0 <= y -> F x y <= K [x; y]) ->
  (forall d e q, elementary d -> elementary e -> 0 <= q <= 1 ->
     two_point d (fun x => two_point e (fun y => indicator (F x y <= q))) <= q) ->
  Kad a b <= F a b.
Proof.
  intros Ha Hb Hpos HK Hvalid. apply Rnot_lt_le. intros Hlt. pose proof (Kad_range a b).
  destruct (mixed_witness a b (F a b)) as (t & Ht & Hq & Hspent); [easy..|].
  specialize (Hvalid (a, t) (0, b) (F a b) (elementary_pair a t Ha Ht) (elementary_pair 0 b ltac:(lra) Hb) ltac:(lra)).
  unfold two_point, mix in Hvalid. cbn [fst snd] in Hvalid.
  pose proof (HK t 0). pose proof (HK t b).
  assert (K [t; b] <= K [t; 0]) by (rewrite !(K_swap t); apply K_antitone; lra).
  rewrite (indicator_true (F a b <= _)), (indicator_true (F t 0 <= _)), (indicator_true (F t b <= _)) in Hvalid by lra.
  pose proof (chance_range a t). pose proof (chance_range 0 b).
  assert (0 <= (1 - chance a t) * (1 - chance 0 b) * indicator (F a 0 <= F a b))
    by (apply Rmult_le_pos; [apply Rmult_le_pos; lra | apply indicator_range]).
  lra.
Qed.

Lemma atom_bound_low x : Forall (fun v => v <= 1) x -> atom_bound x = 1.
Proof. induction 1; [easy|]. rewrite atom_bound_cons, Rmax_left by easy. lra. Qed.

Lemma Kad_least F : finite_merger 2 F -> dominates 2 F K -> dominates 2 Kad_rule F.
Proof.
  intros HF HK z Hz. pose proof (merger_atom_bound 2 F z HF Hz) as Hatom. pose proof (atom_bound_positive z).
  apply input_two in Hz as (x & y & -> & Hx & Hy). unfold Kad_rule. cbn [nth].
  destruct (classic (x < 1 < y)); [|destruct (classic (y < 1 < x))].
  - apply (mixed_optimal (fun x y => F [x; y])); try lra; [auto using input_pair|].
    intros d e q Hd He. apply (finite_merger_size [d; e]); auto.
  - rewrite Kad_symmetric. apply (mixed_optimal (fun x y => F [y; x])); try lra.
    + intros. rewrite K_swap. auto using input_pair.
    + intros [] [] q Hd He Hq. eapply Rle_trans;
        [|apply (finite_merger_size [_; _] F q HF (Forall_cons _ He (Forall_cons _ Hd (Forall_nil _))) Hq)].
      unfold size, two_point, mix. rewrite !Ex_cons, !Ex_nil. simpl. lra.
  - assert (x <= 1 /\ y <= 1 \/ 1 <= x /\ 1 <= y) as [[]|[]] by lra.
    + rewrite atom_bound_low in Hatom by auto. now rewrite Kad_low.
    + rewrite atom_bound_upper in Hatom by (unfold upper_orthant; auto). rewrite Kad_unmixed; lra.
Qed.

Theorem Kad_is_optimal_proved : Kad_is_optimal.
Proof.
  split; [exact Kad_least | split; [|split; [exact Kad_rule_dominates|]]].
  - split; [exact Kad_is_valid_proved|]. intros F HF [Hle (x & Hx & Hlt)].
    enough (Kad_rule x <= F x) by lra. apply Kad_least; [easy | | easy].
    intros y Hy. apply Rle_trans with (Kad_rule y); auto using Kad_rule_dominates.
  - intros F HF HK Hbest x Hx. pose proof (Kad_least F HF HK) as Hle.
    destruct (Hle x Hx); [|easy]. destruct Hbest. split; eauto.
Qed.

Theorem golden_cap_proved : golden_cap.
Proof.
  split.
  - intros a b Ha Hb. split; [intros; apply cone_pair; lra | split].
    + apply (merger_above 2 Kad_rule); [apply merger_finite, Kad_is_valid_proved|]. intros z Hz.
      pose proof (Kad_range a b). split; [|apply capped_range; lra]. pose proof (Kad_rule_dominates z Hz).
      unfold capped. destruct (holds_spec (cone [a; b] z)) as [Hcone|]; [apply Rmin_glb; [easy|] | easy].
      apply input_two in Hz as (x & y & -> & _). apply cone_pair in Hcone; [|lra]. unfold Kad_rule, Rmin, Rmax in *.
      simpl.
      destruct (Rle_dec x y); [|rewrite (Kad_symmetric x)]; apply Kad_antitone; lra.
    + intros t Ht HF. apply Kad_least in HF; [|intros y _; apply capped_le].
      specialize (HF [a; b] (input_pair a b ltac:(lra) ltac:(lra))).
      pose proof (capped_on_cone [a; b] t _ (cone_refl _)). unfold Kad_rule in HF. simpl in HF. lra.
  - rewrite Kad_mixed by lra. unfold tau. replace (2 ^ 2 * (1 + 1 / 2) ^ 2 - 4 * (1 / 2) * 2) with 5 by lra.
    pose proof (sqrt_sqrt 5 ltac:(lra)) as Hroot. pose proof (sqrt_pos 5). field [Hroot]. lra.
Qed.
